package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import org.jspecify.annotations.Nullable;

/** The ROM's commands that load and start code, in download mode or not. It lasts until the chip restarts. */
final class Loader {
    static final int LONGEST_READ = 251;

    private static final long APPLY_PATCH = 0xFFFF_FFFFL;
    private static final long REBOOT = 0;
    private static final int HARDWARE_ERROR = 0x10;

    /** What follows the part number in the CYW20819's reply to Enter Download Mode. Its meaning is not known. */
    private static final byte[] CHIP_DETAILS = Bytes.parseHex("00 01 00 00 00 CF AD 0B 00 9C F7 20 00 11 0D 01 00");

    private final Device device;
    private final Storage storage;
    private final Bootloader kind;
    private final Profile.@Nullable Flash flash;
    private boolean fresh;
    private boolean ramWritten;
    private boolean minidriverLoaded;

    Loader(Device device) {
        this.device = device;
        this.storage = device.storage();
        this.kind = device.profile.bootloader();
        this.flash = device.profile.flash();
        this.fresh = kind.memoryOnly() && device.mode() == BootMode.DOWNLOAD;
    }

    static long address(ByteReader in) {
        return Integer.toUnsignedLong(in.i32());
    }

    void register(CommandTable table) {
        boolean running = device.mode() == BootMode.HCI;
        table.on(Op.WRITE_RAM, this::write);
        table.on(
                Op.READ_RAM,
                call -> call.out().bytes(storage.read(address(call.in()), call.u8("the count", 0, LONGEST_READ))));
        table.on(Op.LAUNCH_RAM, this::launch);
        // The documents allow the loader of a chip with flash to ignore this command.
        if (flash == null || running || kind.memoryOnly()) {
            table.on(Op.DOWNLOAD_MINIDRIVER, this::beginDownload);
        }
        if (kind.memoryOnly() || (running && kind.entersByCommand())) {
            table.on(Op.ENTER_DOWNLOAD_MODE, this::enterDownloadMode);
        }
    }

    /**
     * Runs a command in download mode. The CYW20819's loader takes nothing before Reset, and no Reset after its first
     * command.
     */
    void execute(CommandTable table, int opcode, byte[] parameters) {
        if (fresh && opcode == Op.RESET.opcode()) {
            fresh = false;
            device.host().commandComplete(opcode, Status.SUCCESS, new byte[0]);
        } else if (fresh && opcode != Op.ENTER_DOWNLOAD_MODE.opcode()) {
            strayByte();
        } else if (table.knows(opcode)) {
            fresh = false;
            table.execute(opcode, parameters);
        }
    }

    /**
     * Handles a byte that starts no command. Before its Reset the real loader gives up; what it does next is unknown,
     * so hanging is an optional defect.
     */
    void strayByte() {
        if (!fresh) {
            device.host().event(HARDWARE_ERROR, new ByteWriter().u8(0));
        } else if (device.has(Defect.LOADER_HANGS_BEFORE_RESET)) {
            device.hang();
        }
    }

    private void beginDownload(Call call) {
        Refusal.unless(device.takesPatch(), Status.DISALLOWED);
        call.answer();
        if (device.has(Defect.MINIDRIVER_BYTES)) {
            device.uart().outbound().send(new byte[] {0x34, 0x31}, 0);
        }
        if (kind.memoryOnly()) {
            device.enterLoader();
        }
    }

    private void enterDownloadMode(Call call) {
        if (kind.memoryOnly()) {
            Refusal.unless(!device.isOnH5(), Status.DISALLOWED);
            call.out().u8(0).i32(device.identity().partNumber()).bytes(CHIP_DETAILS);
        }
        call.answer();
        device.enterLoader();
    }

    private void write(Call call) {
        long address = address(call.in());
        byte[] data = call.in().rest();
        if (data.length == 0) {
            return;
        }
        Refusal.unless(!storage.isFlash(address) && !storage.isFlash(address + data.length - 1), Status.DISALLOWED);
        Refusal.unless(!storage.isRamFull(), Status.MEMORY_FULL);
        ramWritten = true;
        minidriverLoaded |= flash != null && address == flash.minidriver();
        if (device.has(Defect.STUCK_RAM_BIT)) {
            data[0] ^= 1;
        }
        storage.write(address, data);
    }

    /**
     * Handles Launch RAM. Code at an address that is not special, as in the middle of a CYW5557x patch, returns at
     * once.
     */
    private void launch(Call call) {
        long address = address(call.in());
        Refusal.unless(!device.isOnH5(), Status.DISALLOWED);
        if (address == APPLY_PATCH && !ramWritten && kind.memoryOnly() && device.mode() == BootMode.DOWNLOAD) {
            throw new Refusal(Status.INVALID_PARAMETERS, "nothing was written");
        }
        call.answer();
        if (address == REBOOT) {
            device.reboot();
        } else if (address == APPLY_PATCH) {
            device.applyPatch(ramWritten && device.takesPatch() && !device.has(Defect.IGNORES_PATCH));
        } else if (flash != null && minidriverLoaded && (address & ~1L) == flash.minidriver()) {
            device.startMinidriver(flash);
        }
    }
}

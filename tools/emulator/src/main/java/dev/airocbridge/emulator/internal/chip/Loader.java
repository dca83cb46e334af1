package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.internal.hci.Call;
import dev.airocbridge.emulator.internal.hci.CommandTable;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Refusal;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Timeline;
import java.util.BitSet;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** The commands that load and start code, and the minidriver that programs flash. It lasts until the chip restarts. */
final class Loader {
    private static final long APPLY_PATCH = 0xFFFF_FFFFL;
    private static final long REBOOT = 0;
    private static final long LOWEST_VALID_RANGE = 0xFCBE_EEEFL;
    private static final int LONGEST_READ = 251;
    private static final int LONGEST_CRC = 16 << 20;
    private static final long MINIDRIVER_START = 8 * Timeline.MILLISECOND;
    private static final long ERASE_TIME = 200 * Timeline.MILLISECOND;

    private final Device device;
    private final Storage storage;
    private final Profile.@Nullable Flash flash;
    private final BitSet erasedSectors = new BitSet();
    private boolean ramWritten;
    private boolean minidriverLoaded;
    private boolean minidriverRunning;

    Loader(Device device) {
        this.device = device;
        this.storage = device.storage();
        this.flash = device.profile.flash();
    }

    void register(CommandTable table) {
        table.on(Op.WRITE_RAM, this::write);
        table.on(
                Op.READ_RAM,
                call -> call.out().bytes(storage.read(address(call), call.u8("the count", 0, LONGEST_READ))));
        table.on(Op.LAUNCH_RAM, this::launch);
        // The loader of a chip with flash is allowed to ignore this command, so here it does.
        if (flash == null || device.mode() == BootMode.HCI) {
            table.on(Op.DOWNLOAD_MINIDRIVER, this::beginDownload);
        }
        if (flash != null && minidriverRunning) {
            Profile.Flash layout = flash;
            table.on(Op.VERIFY_CRC, this::verifyCrc);
            table.on(Op.CHIP_ERASE, call -> erase(call, layout));
        }
    }

    private static long address(Call call) {
        return Integer.toUnsignedLong(call.in().i32());
    }

    private void beginDownload(Call call) {
        Refusal.unless(device.takesPatch(), Status.DISALLOWED);
        call.answer();
        if (device.has(Defect.MINIDRIVER_BYTES)) {
            device.uart().outbound().send(new byte[] {0x34, 0x31}, 0);
        }
    }

    private void write(Call call) {
        long address = address(call);
        byte[] data = call.in().rest();
        if (data.length == 0) {
            return;
        }
        boolean toFlash = storage.isFlash(address) || storage.isFlash(address + data.length - 1);
        if (flash != null && toFlash) {
            prepareFlash(flash, address, data.length);
        } else {
            Refusal.unless(!minidriverRunning, Status.UNSUPPORTED_VALUE);
            Refusal.unless(!storage.isRamFull(), Status.MEMORY_FULL);
            ramWritten = true;
            minidriverLoaded |= flash != null && address == flash.minidriver();
        }
        if (device.has(toFlash ? Defect.STUCK_FLASH_BIT : Defect.STUCK_RAM_BIT)) {
            data[0] ^= 1;
        }
        storage.write(address, data);
    }

    /** The minidriver erases each sector before its first write to it. */
    private void prepareFlash(Profile.Flash layout, long address, int length) {
        Refusal.unless(minidriverRunning, Status.DISALLOWED);
        Refusal.invalidUnless(length <= layout.writeSize(), "a write to flash holds at most " + layout.writeSize());
        Refusal.unless(storage.isFlash(address) && storage.isFlash(address + length - 1), Status.UNSUPPORTED_VALUE);
        int offset = (int) (address - layout.base());
        for (int sector = offset / layout.sector(); sector <= (offset + length - 1) / layout.sector(); sector++) {
            if (!erasedSectors.get(sector)) {
                erasedSectors.set(sector);
                storage.eraseFlash(sector * layout.sector(), layout.sector());
            }
        }
    }

    private void erase(Call call, Profile.Flash layout) {
        long address = address(call);
        Refusal.unless(address == LOWEST_VALID_RANGE || address == layout.base(), Status.UNSUPPORTED_VALUE);
        storage.eraseFlash(0, layout.size());
        erasedSectors.set(0, layout.size() / layout.sector());
        device.uart().stall(device.setup.capabilities().paced() ? ERASE_TIME : 0);
    }

    private void verifyCrc(Call call) {
        long address = address(call);
        int length = call.in().i32();
        Refusal.unless(length >= 0 && length <= LONGEST_CRC, Status.UNSUPPORTED_VALUE);
        CRC32 crc = new CRC32();
        crc.update(storage.read(address, length));
        call.out().i32((int) crc.getValue());
    }

    /** Code at any other address, as in the middle of a CYW5557x patch, returns at once. */
    private void launch(Call call) {
        long address = address(call);
        Refusal.unless(!device.isOnH5(), Status.DISALLOWED);
        call.answer();
        if (address == REBOOT || (address == APPLY_PATCH && minidriverRunning)) {
            device.reboot(!erasedSectors.isEmpty());
        } else if (address == APPLY_PATCH) {
            device.applyPatch(ramWritten && device.takesPatch() && !device.has(Defect.IGNORES_PATCH));
        } else if (flash != null && minidriverLoaded && (address & ~1L) == flash.minidriver()) {
            minidriverRunning = true;
            device.enterLoader(MINIDRIVER_START);
        }
    }
}

package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.internal.hci.Op;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.BitSet;
import java.util.Map;
import java.util.function.Predicate;
import java.util.zip.CRC32;

/**
 * The program that a host loads to reach the flash. It never reports an error: whatever it does not know or cannot do
 * ends it, and the chip then reboots, as the CYW20819's does.
 */
final class Minidriver {
    static final long START_TIME = 8 * Timeline.MILLISECOND;

    private static final long LOWEST_VALID_RANGE = 0xFCBE_EEEFL;
    private static final int LONGEST_CRC = 16 << 20;
    private static final long ERASE_TIME = 200 * Timeline.MILLISECOND;

    private final Device device;
    private final Storage storage;
    private final Profile.Flash flash;
    private final BitSet erasedSectors = new BitSet();

    /** Each takes the parameters, and says whether it has carried the command out. */
    private final Map<Integer, Predicate<ByteReader>> commands = Map.of(
            Op.WRITE_RAM.opcode(), this::write,
            Op.READ_RAM.opcode(), this::read,
            Op.LAUNCH_RAM.opcode(), this::launch,
            Op.UPDATE_BAUD.opcode(), this::updateBaud,
            Op.VERIFY_CRC.opcode(), this::verifyCrc,
            Op.CHIP_ERASE.opcode(), this::erase);

    Minidriver(Device device, Profile.Flash flash) {
        this.device = device;
        this.storage = device.storage();
        this.flash = flash;
    }

    void execute(int opcode, byte[] parameters) {
        try {
            if (!commands.getOrDefault(opcode, unknown -> false).test(new ByteReader(parameters))) {
                device.reboot();
            }
        } catch (MalformedPacketException e) {
            device.host().breach("the parameters of a command to the minidriver are cut short");
            device.reboot();
        }
    }

    private boolean answer(Op op, byte... returned) {
        device.host().commandComplete(op.opcode(), Status.SUCCESS, returned);
        return true;
    }

    /** Handles Write RAM. Each flash sector is erased before the first write to it. */
    private boolean write(ByteReader in) {
        long address = Loader.address(in);
        byte[] data = in.rest();
        if (data.length > flash.writeSize()) {
            device.host().breach("a write to flash holds at most " + flash.writeSize() + " bytes");
            return false;
        } else if (data.length == 0) {
            return answer(Op.WRITE_RAM);
        } else if (!storage.isFlash(address) || !storage.isFlash(address + data.length - 1)) {
            return false;
        }
        int offset = (int) (address - flash.base());
        for (int sector = offset / flash.sector(); sector <= (offset + data.length - 1) / flash.sector(); sector++) {
            if (!erasedSectors.get(sector)) {
                erasedSectors.set(sector);
                storage.eraseFlash(sector * flash.sector(), flash.sector());
            }
        }
        if (device.has(Defect.STUCK_FLASH_BIT)) {
            data[0] ^= 1;
        }
        storage.write(address, data);
        return answer(Op.WRITE_RAM);
    }

    private boolean read(ByteReader in) {
        long address = Loader.address(in);
        int count = in.u8();
        return count <= Loader.LONGEST_READ && answer(Op.READ_RAM, storage.read(address, count));
    }

    private boolean launch(ByteReader in) {
        Loader.address(in);
        answer(Op.LAUNCH_RAM);
        device.reboot();
        return true;
    }

    /** Handles Update Baud Rate. The minidriver sets the UART clock by itself. */
    private boolean updateBaud(ByteReader in) {
        in.u16();
        int baud = in.i32();
        answer(Op.UPDATE_BAUD);
        device.settings().changeBaud(baud);
        return true;
    }

    private boolean erase(ByteReader in) {
        long address = Loader.address(in);
        if (address != LOWEST_VALID_RANGE && address != flash.base()) {
            return false;
        }
        storage.eraseFlash(0, flash.size());
        erasedSectors.set(0, flash.size() / flash.sector());
        device.uart().stall(device.setup.capabilities().paced() ? ERASE_TIME : 0);
        return answer(Op.CHIP_ERASE);
    }

    private boolean verifyCrc(ByteReader in) {
        long address = Loader.address(in);
        int length = in.i32();
        if (length < 0 || length > LONGEST_CRC) {
            return false;
        }
        CRC32 crc = new CRC32();
        crc.update(storage.read(address, length));
        return answer(Op.VERIFY_CRC, new ByteWriter().i32((int) crc.getValue()).toArray());
    }
}

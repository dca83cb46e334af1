package dev.airocbridge.hci.airoc.internal;

import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.Locale;

/** The AIROC commands that reach memory. */
public final class VendorCommands {
    /** The most bytes that fit in one Write RAM, or in the reply to one Read RAM. */
    public static final int MAX_RAM_BYTES = 251;

    /** The opcode of Enter Download Mode, which takes a running chip into download mode. */
    public static final int ENTER_DOWNLOAD_MODE = 0xFFED;

    private VendorCommands() {}

    public static Command writeRam(long address, byte[] data) {
        return Command.of(Opcode.WRITE_RAM, at(address).bytes(data).toArray());
    }

    public static Command readRam(long address, int count) {
        return Command.of(Opcode.READ_RAM, at(address).u8(count).toArray());
    }

    public static Command launchRam(long address) {
        return Command.of(Opcode.LAUNCH_RAM, at(address).toArray());
    }

    public static Command verifyCrc(long address, int length) {
        return Command.of(Opcode.VERIFY_CRC, at(address).i32(length).toArray());
    }

    /** Chip Erase. Its address is a special value for the chip's lowest valid range of flash. */
    public static Command chipErase() {
        return Command.of(Opcode.CHIP_ERASE, at(0xFCBE_EEEFL).toArray());
    }

    /** Enter Download Mode, with the parameters that Infineon's tools send, whose meaning is not documented. */
    public static Command enterDownloadMode() {
        return Command.of(ENTER_DOWNLOAD_MODE, Bytes.parseHex("FF ".repeat(16) + "ED FF 01 00"));
    }

    public static String hex(long address) {
        return String.format(Locale.ROOT, "0x%08X", address);
    }

    private static ByteWriter at(long address) {
        return new ByteWriter().i32((int) address);
    }
}

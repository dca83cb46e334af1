package dev.airocbridge.hci.transport;

import static dev.airocbridge.hci.transport.H5Frames.eightBytes;

/** H5's data integrity check, Core Vol 4, Part D, 5.2: CRC-CCITT, with the least significant bit first. */
final class H5Crc {
    static final int START = 0xFFFF;

    private static final int POLYNOMIAL = 0x8408;

    /**
     * Row n holds what each byte value adds to the register when n more bytes follow it. Eight bytes then take eight
     * look-ups that do not wait for each other ("slicing by 8").
     */
    private static final char[] TABLE = table();

    private H5Crc() {}

    private static char[] table() {
        char[] table = new char[Long.BYTES * 256];
        for (int i = 0; i < table.length; i++) {
            int register = i < 256 ? i : table[i - 256];
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                register = (register >>> 1) ^ ((register & 1) == 0 ? 0 : POLYNOMIAL);
            }
            table[i] = (char) register;
        }
        return table;
    }

    /** The register after a frame's header, which is given as a little-endian number. */
    static int ofHeader(int header) {
        return fourBytes(header ^ START, 0);
    }

    /** The register after these further bytes. */
    static int update(int start, byte[] bytes, int from, int to) {
        int register = start;
        int at = from;
        for (; at <= to - Long.BYTES; at += Long.BYTES) {
            long word = eightBytes(bytes, at);
            register = fourBytes((int) word ^ register, Integer.BYTES) ^ fourBytes((int) (word >>> Integer.SIZE), 0);
        }
        for (; at < to; at++) {
            register = (register >>> 8) ^ oneByte(register ^ bytes[at], 0);
        }
        return register;
    }

    private static int fourBytes(int bytes, int following) {
        return (oneByte(bytes, following + 3) ^ oneByte(bytes >>> 8, following + 2))
                ^ (oneByte(bytes >>> 16, following + 1) ^ oneByte(bytes >>> 24, following));
    }

    private static int oneByte(int value, int following) {
        return TABLE[following * 256 + (value & 0xFF)];
    }

    /** The register with its bits reversed. The high byte is sent first. */
    static int onTheWire(int register) {
        return Integer.reverse(register) >>> 16;
    }
}

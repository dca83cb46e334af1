package dev.airocbridge.hci.transport;

/** The frames of the three-wire transport, Core Vol 4, Part D: their fields, their CRC, and writing them with SLIP. */
final class H5Frames {
    static final int HEADER = 4;
    static final int CRC_SIZE = 2;
    static final int SEQUENCE_MASK = 0x07;
    static final int ACK_SHIFT = 3;
    static final int CRC_PRESENT = 0x40;
    static final int RELIABLE = 0x80;
    static final int TYPE_ACK = 0;
    static final int TYPE_LINK_CONTROL = 15;

    static final byte DELIMITER = (byte) 0xC0;
    static final byte ESCAPE = (byte) 0xDB;
    static final byte XON = 0x11;
    static final byte XOFF = 0x13;
    static final byte ESCAPED_DELIMITER = (byte) 0xDC;
    static final byte ESCAPED_ESCAPE = (byte) 0xDD;
    static final byte ESCAPED_XON = (byte) 0xDE;
    static final byte ESCAPED_XOFF = (byte) 0xDF;

    /** The longest frame on the line, with every byte escaped. */
    static final int MAX_ENCODED = 2 + 2 * (HEADER + Packets.MAX_SIZE + CRC_SIZE);

    static final int CRC_START = 0xFFFF;

    private static final char[] CRC_TABLE = crcTable();
    private static final byte[] ESCAPES = escapes(false);
    private static final byte[] ESCAPES_WITH_FLOW_CONTROL = escapes(true);

    private H5Frames() {}

    private static char[] crcTable() {
        char[] table = new char[256];
        for (int value = 0; value < table.length; value++) {
            int register = value;
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                register = (register >>> 1) ^ ((register & 1) == 0 ? 0 : 0x8408);
            }
            table[value] = (char) register;
        }
        return table;
    }

    private static byte[] escapes(boolean flowControl) {
        byte[] table = new byte[256];
        table[DELIMITER & 0xFF] = ESCAPED_DELIMITER;
        table[ESCAPE & 0xFF] = ESCAPED_ESCAPE;
        if (flowControl) {
            table[XON] = ESCAPED_XON;
            table[XOFF] = ESCAPED_XOFF;
        }
        return table;
    }

    /** What follows {@link #ESCAPE} for each byte value, or 0 where the byte goes as it is. */
    static byte[] escapeTable(boolean outOfFrameFlowControl) {
        return outOfFrameFlowControl ? ESCAPES_WITH_FLOW_CONTROL : ESCAPES;
    }

    static int crc(int register, int value) {
        return (register >>> 8) ^ CRC_TABLE[(register ^ value) & 0xFF];
    }

    static int crc(int start, byte[] bytes, int offset, int length) {
        int register = start;
        for (int i = offset; i < offset + length; i++) {
            register = crc(register, bytes[i]);
        }
        return register;
    }

    /** The register with its bits reversed. The high byte is sent first. */
    static int wireCrc(int register) {
        return Integer.reverse(register) >>> 16;
    }

    /** Writes a frame whose payload follows a type byte in the packet, and returns the end. */
    static int write(byte[] target, int offset, int flags, byte[] packet, int size, byte[] escapes) {
        int length = size - 1;
        int fields = flags | (packet[0] | length << 4) << 8;
        int header = fields | ~(fields + (fields >>> 8) + (fields >>> 16)) << 24;
        int at = offset;
        target[at++] = DELIMITER;
        int register = CRC_START;
        for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
            at = put(target, at, header >>> shift, escapes);
            register = crc(register, header >>> shift);
        }
        for (int i = 1; i < size; i++) {
            at = put(target, at, packet[i], escapes);
        }
        if ((flags & CRC_PRESENT) != 0) {
            int check = wireCrc(crc(register, packet, 1, length));
            at = put(target, put(target, at, check >>> 8, escapes), check, escapes);
        }
        target[at++] = DELIMITER;
        return at;
    }

    private static int put(byte[] target, int at, int value, byte[] escapes) {
        byte escaped = escapes[value & 0xFF];
        if (escaped == 0) {
            target[at] = (byte) value;
            return at + 1;
        }
        target[at] = ESCAPE;
        target[at + 1] = escaped;
        return at + 2;
    }
}

package dev.airocbridge.hci.transport;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** The frames of the three-wire transport, Core Vol 4, Part D: their fields, and writing them with SLIP. */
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

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long LOW_BITS = 0x0101_0101_0101_0101L;
    private static final long HIGH_BITS = 0x8080_8080_8080_8080L;

    private static final byte[] ESCAPES = escapes(false);
    private static final byte[] ESCAPES_WITH_FLOW_CONTROL = escapes(true);

    private H5Frames() {}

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

    /** Eight bytes as a little-endian number. */
    static long eightBytes(byte[] bytes, int at) {
        return (long) LONGS.get(bytes, at);
    }

    /** The index of the first byte in the range that SLIP escapes, or the range's end if there is none. */
    static int plainUntil(byte[] bytes, int from, int to, byte[] escapes) {
        boolean flowControl = escapes[XON] != 0;
        int at = from;
        for (; at <= to - Long.BYTES; at += Long.BYTES) {
            long word = eightBytes(bytes, at);
            long found = find(word, DELIMITER) | find(word, ESCAPE);
            if (flowControl) {
                found |= find(word, XON) | find(word, XOFF);
            }
            if (found != 0) {
                return at + Long.numberOfTrailingZeros(found) / Byte.SIZE;
            }
        }
        while (at < to && escapes[bytes[at] & 0xFF] == 0) {
            at++;
        }
        return at;
    }

    /**
     * Returns a number whose lowest set bit is in the word's first byte with this value, or 0 if it has none. The XOR
     * makes such a byte zero, and only a zero byte starts a borrow when 1 is taken from each.
     */
    private static long find(long word, byte value) {
        long difference = word ^ (LOW_BITS * (value & 0xFF));
        return (difference - LOW_BITS) & ~difference & HIGH_BITS;
    }

    /** Writes a frame whose payload follows a type byte in the packet, and returns the end. */
    static int write(byte[] target, int offset, int flags, byte[] packet, int size, byte[] escapes) {
        int length = size - 1;
        int fields = flags | (packet[0] | length << 4) << 8;
        int header = fields | ~(fields + (fields >>> 8) + (fields >>> 16)) << 24;
        int at = offset;
        target[at++] = DELIMITER;
        for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
            at = put(target, at, header >>> shift, escapes);
        }
        int from = 1;
        while (from < size) {
            int end = plainUntil(packet, from, size, escapes);
            System.arraycopy(packet, from, target, at, end - from);
            at += end - from;
            if (end < size) {
                at = put(target, at, packet[end], escapes);
            }
            from = end + 1;
        }
        if ((flags & CRC_PRESENT) != 0) {
            int check = crc(header, packet, size);
            at = put(target, put(target, at, check >>> 8, escapes), check, escapes);
        }
        target[at++] = DELIMITER;
        return at;
    }

    /** The CRC of a frame as it is sent. The header is a little-endian number, and the payload follows a type byte. */
    static int crc(int header, byte[] packet, int size) {
        return H5Crc.onTheWire(H5Crc.update(H5Crc.ofHeader(header), packet, 1, size));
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

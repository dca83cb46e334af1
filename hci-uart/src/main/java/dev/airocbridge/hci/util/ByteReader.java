package dev.airocbridge.hci.util;

import dev.airocbridge.hci.error.MalformedPacketException;
import java.util.Arrays;

/** Reads little-endian fields from untrusted bytes. Reading past the end throws {@link MalformedPacketException}. */
public final class ByteReader {
    private final byte[] bytes;
    private final int start;
    private final int end;
    private int position;

    public ByteReader(byte[] bytes) {
        this(bytes, 0, bytes.length);
    }

    public ByteReader(byte[] bytes, int offset, int length) {
        this.bytes = bytes;
        this.start = offset;
        this.position = offset;
        this.end = offset + length;
    }

    public int remaining() {
        return end - position;
    }

    public int u8() {
        return Bytes.u8(bytes, advance(1));
    }

    public int u16() {
        return Bytes.u16(bytes, advance(2));
    }

    public int i32() {
        return Bytes.i32(bytes, advance(4));
    }

    public long i64() {
        return Bytes.i64(bytes, advance(8));
    }

    public byte[] bytes(int count) {
        int at = advance(count);
        return Arrays.copyOfRange(bytes, at, at + count);
    }

    public byte[] rest() {
        return bytes(remaining());
    }

    public ByteReader skip(int count) {
        advance(count);
        return this;
    }

    private int advance(int count) {
        if (count < 0 || count > remaining()) {
            throw new MalformedPacketException(
                    "a packet is too short for its fields: " + Bytes.hex(bytes, start, Math.min(end - start, 16)));
        }
        position += count;
        return position - count;
    }
}

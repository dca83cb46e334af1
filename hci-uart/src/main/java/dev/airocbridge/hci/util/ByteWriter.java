package dev.airocbridge.hci.util;

import java.io.ByteArrayOutputStream;

/** Builds a little-endian packet. It allocates, so it is not for the streaming path. */
public final class ByteWriter {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    public ByteWriter u8(int value) {
        out.write(value);
        return this;
    }

    public ByteWriter u16(int value) {
        return u8(value).u8(value >>> 8);
    }

    public ByteWriter i32(int value) {
        return u16(value).u16(value >>> 16);
    }

    public ByteWriter i64(long value) {
        return i32((int) value).i32((int) (value >>> 32));
    }

    public ByteWriter bytes(byte[] bytes) {
        return bytes(bytes, 0, bytes.length);
    }

    public ByteWriter bytes(byte[] bytes, int offset, int length) {
        out.write(bytes, offset, length);
        return this;
    }

    public ByteWriter zeros(int count) {
        return bytes(new byte[count]);
    }

    public int size() {
        return out.size();
    }

    public byte[] toArray() {
        return out.toByteArray();
    }
}

package dev.airocbridge.att.internal;

import dev.airocbridge.att.Value;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.Objects;

/** The reusable {@link Value}: wrap, call back, release. */
public final class ValueView implements Value {
    private static final byte[] NOTHING = {};

    private byte[] bytes = NOTHING;
    private int handle;
    private int offset;
    private int length;
    private boolean valid;

    public ValueView wrap(int newHandle, byte[] newBytes, int newOffset, int newLength) {
        handle = newHandle;
        bytes = newBytes;
        offset = newOffset;
        length = newLength;
        valid = true;
        return this;
    }

    public void release() {
        valid = false;
    }

    private void checkValid() {
        if (!valid) {
            throw new IllegalStateException("a Value is valid only inside its callback; keep toByteArray() instead");
        }
    }

    private int at(int index, int size) {
        return offset + Objects.checkFromIndexSize(index, size, length());
    }

    @Override
    public int handle() {
        checkValid();
        return handle;
    }

    @Override
    public int length() {
        checkValid();
        return length;
    }

    @Override
    public int u8(int index) {
        return Bytes.u8(bytes, at(index, 1));
    }

    @Override
    public int u16(int index) {
        return Bytes.u16(bytes, at(index, 2));
    }

    @Override
    public int i32(int index) {
        return Bytes.i32(bytes, at(index, 4));
    }

    @Override
    public long i64(int index) {
        return Bytes.i64(bytes, at(index, 8));
    }

    @Override
    public void copyTo(byte[] target, int targetOffset) {
        System.arraycopy(bytes, offset, target, targetOffset, length());
    }

    @Override
    public byte[] toByteArray() {
        return Arrays.copyOfRange(bytes, offset, offset + length());
    }

    @Override
    public byte[] array() {
        checkValid();
        return bytes;
    }

    @Override
    public int offset() {
        checkValid();
        return offset;
    }

    @Override
    public String toString() {
        return valid ? Bytes.hex(bytes, offset, length) : "(expired value)";
    }
}

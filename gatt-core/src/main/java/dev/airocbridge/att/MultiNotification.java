package dev.airocbridge.att;

import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import java.util.Arrays;
import java.util.Objects;

/**
 * Values that are to leave together, as one Multiple Handle Value Notification. For one thread at a time. Sending
 * copies it, so it can be cleared and used again, which allocates nothing once it has grown.
 */
public final class MultiNotification {
    private static final int TUPLE_HEADER = 4;

    private byte[] tuples = new byte[AttBearer.MAX_MTU];
    private int[] starts = new int[8];
    private int count;
    private int size;

    public MultiNotification() {}

    public MultiNotification add(int handle, byte[] value) {
        return add(handle, value, 0, value.length);
    }

    public MultiNotification add(int handle, byte[] value, int offset, int length) {
        Require.inRange("a handle", handle, 1, 0xFFFF);
        Require.inRange("a value's length", length, 0, AttBearer.MAX_VALUE_LENGTH);
        Objects.checkFromIndexSize(offset, length, value.length);
        if (size + TUPLE_HEADER + length > tuples.length) {
            tuples = Arrays.copyOf(tuples, tuples.length * 2);
        }
        if (count == starts.length) {
            starts = Arrays.copyOf(starts, count * 2);
        }
        starts[count++] = size;
        Bytes.put16(tuples, size, handle);
        Bytes.put16(tuples, size + 2, length);
        System.arraycopy(value, offset, tuples, size + TUPLE_HEADER, length);
        size += TUPLE_HEADER + length;
        return this;
    }

    public MultiNotification clear() {
        count = 0;
        size = 0;
        return this;
    }

    public int count() {
        return count;
    }

    public int handle(int index) {
        return Bytes.u16(tuples, starts[Objects.checkIndex(index, count)]);
    }

    public int length(int index) {
        return Bytes.u16(tuples, starts[Objects.checkIndex(index, count)] + 2);
    }

    /** Copies one value into the target. */
    public void copyValue(int index, byte[] target, int targetOffset) {
        int length = length(index);
        System.arraycopy(tuples, starts[index] + TUPLE_HEADER, target, targetOffset, length);
    }

    /** The size of the PDU. The values are sent as one PDU only if this is within the MTU. */
    public int pduSize() {
        return 1 + size;
    }
}

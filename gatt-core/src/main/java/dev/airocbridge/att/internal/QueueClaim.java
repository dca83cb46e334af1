package dev.airocbridge.att.internal;

import dev.airocbridge.att.Claim;
import dev.airocbridge.hci.util.Bytes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A {@link Claim} on a record of a send queue. */
public final class QueueClaim implements Claim {
    private @Nullable SendQueue queue;
    private long record;
    private int offset;
    private int length;

    void checkFree() {
        if (queue != null) {
            throw new IllegalStateException("this claim is still open: commit or close it first");
        }
    }

    void open(SendQueue newQueue, long newRecord, int newOffset, int newLength) {
        queue = newQueue;
        record = newRecord;
        offset = newOffset;
        length = newLength;
    }

    private SendQueue queue() {
        if (queue == null) {
            throw new IllegalStateException("nothing is claimed: check the result of the claim first");
        }
        return queue;
    }

    private int at(int index, int size) {
        return offset + Objects.checkFromIndexSize(index, size, length);
    }

    @Override
    public int length() {
        return queue == null ? 0 : length;
    }

    @Override
    public Claim put8(int index, int value) {
        byte[] bytes = queue().ring.bytes;
        bytes[at(index, 1)] = (byte) value;
        return this;
    }

    @Override
    public Claim put16(int index, int value) {
        Bytes.put16(queue().ring.bytes, at(index, 2), value);
        return this;
    }

    @Override
    public Claim put32(int index, int value) {
        Bytes.put32(queue().ring.bytes, at(index, 4), value);
        return this;
    }

    @Override
    public Claim put64(int index, long value) {
        Bytes.put64(queue().ring.bytes, at(index, 8), value);
        return this;
    }

    @Override
    public Claim put(int index, byte[] source, int sourceOffset, int count) {
        System.arraycopy(source, sourceOffset, queue().ring.bytes, at(index, count), count);
        return this;
    }

    @Override
    public void commit() {
        queue().commit(record);
        queue = null;
    }

    @Override
    public void close() {
        if (queue != null) {
            queue.ring.abandon(record);
            commit();
        }
    }
}

package dev.airocbridge.att.internal;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Consumer;

/** The producer's side of a send queue: copying or claiming, and waiting for room. Any thread. */
abstract class Producer {
    private static final SendResult[] RESULTS = SendResult.values();

    final SendQueue queue;
    final int handle;
    private final TimeSource time;

    Producer(TimeSource time, SendQueue queue, int handle) {
        this.time = time;
        this.queue = queue;
        this.handle = handle;
    }

    public final SendResult send(byte[] value, int offset, int length, Duration timeout) {
        Objects.checkFromIndexSize(offset, length, value.length);
        long record = reserve(length, timeout);
        if (record < 0) {
            return refusal(record);
        }
        ValueRing ring = queue.ring;
        System.arraycopy(value, offset, ring.bytes, ring.begin(record, ValueRing.VALUE, handle, length), length);
        queue.commit(record);
        return SendResult.ACCEPTED;
    }

    public final SendResult claim(int length, Claim claim, Duration timeout) {
        Require.that(length >= 0, "a value's length cannot be negative");
        QueueClaim target = (QueueClaim) claim;
        target.checkFree();
        long record = reserve(length, timeout);
        if (record < 0) {
            return refusal(record);
        }
        target.open(queue, record, queue.ring.begin(record, ValueRing.VALUE, handle, length), length);
        return SendResult.ACCEPTED;
    }

    /** Returns the record, or a {@link SendResult} encoded as a negative number. */
    private long reserve(int length, Duration timeout) {
        long record = tryReserve(length);
        return record == encode(SendResult.CONGESTED) && !timeout.isZero() ? awaitRoom(length, timeout) : record;
    }

    /** Reserves a record now. The result is as for {@link #reserve}. */
    abstract long tryReserve(int length);

    private long awaitRoom(int length, Duration timeout) {
        long deadline = time.deadline(timeout);
        long record = encode(SendResult.CONGESTED);
        while (record == encode(SendResult.CONGESTED) && time.mayWait() && time.nanoTime() < deadline) {
            queue.congestion.await(deadline);
            if (!queue.congestion.isCongested() || time.nanoTime() >= deadline) {
                record = tryReserve(length);
            }
        }
        return record;
    }

    @SuppressWarnings("EnumOrdinal") // only refusal() reads it
    static long encode(SendResult result) {
        return ~result.ordinal();
    }

    private static SendResult refusal(long encoded) {
        return RESULTS[(int) ~encoded];
    }

    public final boolean isCongested() {
        return queue.congestion.isCongested();
    }

    public final Registration onCongestion(Consumer<? super Boolean> listener) {
        return queue.congestion.listen(listener);
    }
}

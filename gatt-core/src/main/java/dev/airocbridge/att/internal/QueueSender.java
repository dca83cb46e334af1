package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;

/** The producer's side of a send queue, for one handle. */
final class QueueSender implements ValueSender {
    private static final SendResult[] RESULTS = SendResult.values();

    private final Bearer bearer;
    private final Function<Outbox, OrderedStream> laneOf;
    private final SendQueue queue;
    private final int handle;
    private final SendGate gate;

    QueueSender(Bearer bearer, Function<Outbox, OrderedStream> laneOf, int handle, SendGate gate) {
        this.bearer = bearer;
        this.laneOf = laneOf;
        this.queue = laneOf.apply(bearer.outbox).queue();
        this.handle = Require.inRange("a handle", handle, 1, 0xFFFF);
        this.gate = gate;
    }

    @Override
    public int handle() {
        return handle;
    }

    @Override
    public int maxLength() {
        return bearer.maxValueLength();
    }

    @Override
    public SendResult trySend(byte[] value, int offset, int length) {
        return send(value, offset, length, Duration.ZERO);
    }

    @Override
    public SendResult send(byte[] value, int offset, int length, Duration timeout) {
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

    @Override
    public SendResult tryClaim(int length, Claim claim) {
        return claim(length, claim, Duration.ZERO);
    }

    @Override
    public SendResult claim(int length, Claim claim, Duration timeout) {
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

    /** Returns the record, or a {@link SendResult} folded into a negative number. */
    private long reserve(int length, Duration timeout) {
        long record = tryReserve(length);
        return record == fold(SendResult.CONGESTED) && !timeout.isZero() ? awaitRoom(length, timeout) : record;
    }

    private long tryReserve(int length) {
        int fences = queue.fences.get();
        SendResult verdict = bearer.isOpen() ? gate.check() : SendResult.CLOSED;
        if (verdict != SendResult.ACCEPTED) {
            return fold(verdict);
        }
        if (length > bearer.maxValueLength()) {
            return fold(SendResult.TOO_LONG);
        }
        long record = queue.tryClaim(ValueRing.cellsFor(length));
        if (record == ValueRing.FULL) {
            return fold(SendResult.CONGESTED);
        }
        return fences == queue.fences.get() ? record : checkAgain(record, length);
    }

    /** The database changed during the claim, so the record may lie behind Service Changed. */
    private long checkAgain(long record, int length) {
        SendResult verdict = gate.check();
        if (verdict == SendResult.ACCEPTED) {
            return record;
        }
        queue.ring.begin(record, ValueRing.ABANDONED, handle, length);
        queue.commit(record);
        return fold(verdict);
    }

    private long awaitRoom(int length, Duration timeout) {
        TimeSource time = bearer.loop().time();
        long deadline = time.deadline(timeout);
        long record = fold(SendResult.CONGESTED);
        while (record == fold(SendResult.CONGESTED) && time.mayWait() && time.nanoTime() < deadline) {
            queue.congestion.await(deadline);
            if (!queue.congestion.isCongested() || time.nanoTime() >= deadline) {
                record = tryReserve(length);
            }
        }
        return record;
    }

    @SuppressWarnings("EnumOrdinal") // never leaves this class
    private static long fold(SendResult result) {
        return ~result.ordinal();
    }

    private static SendResult refusal(long folded) {
        return RESULTS[(int) ~folded];
    }

    @Override
    public Pending<Void> flush() {
        return bearer.loop().call(() -> bearer.whenTransmitted(laneOf.apply(bearer.outbox)));
    }

    @Override
    public boolean isCongested() {
        return queue.congestion.isCongested();
    }

    @Override
    public Registration onCongestion(Consumer<? super Boolean> listener) {
        return queue.congestion.listen(listener);
    }

    @Override
    public ValueSender via(AttBearer other) {
        return new QueueSender(bearer.sibling(other), laneOf, handle, gate);
    }

    @Override
    public AttBearer bearer() {
        return bearer;
    }
}

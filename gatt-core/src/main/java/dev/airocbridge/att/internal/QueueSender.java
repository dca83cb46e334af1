package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.function.Function;

/** Sends one attribute's values on a bearer. */
final class QueueSender extends Producer implements ValueSender {
    private final Bearer bearer;
    private final Function<Outbox, OrderedStream> laneOf;
    private final SendGate gate;

    QueueSender(Bearer bearer, Function<Outbox, OrderedStream> laneOf, int handle, SendGate gate) {
        super(
                bearer.loop().time(),
                laneOf.apply(bearer.outbox).queue(),
                Require.inRange("a handle", handle, 1, 0xFFFF));
        this.bearer = bearer;
        this.laneOf = laneOf;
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
    public SendResult tryClaim(int length, Claim claim) {
        return claim(length, claim, Duration.ZERO);
    }

    @Override
    long tryReserve(int length) {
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

    @Override
    public Pending<Void> flush() {
        return bearer.loop().call(() -> bearer.whenTransmitted(laneOf.apply(bearer.outbox)));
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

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
    private final Function<Outbox, OrderedStream> streamOf;
    private final SendGate gate;

    QueueSender(Bearer bearer, Function<Outbox, OrderedStream> streamOf, int handle, SendGate gate) {
        super(
                bearer.loop().time(),
                streamOf.apply(bearer.outbox).queue(),
                Require.inRange("a handle", handle, 1, 0xFFFF));
        this.bearer = bearer;
        this.streamOf = streamOf;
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
            return encode(verdict);
        }
        if (length > bearer.maxValueLength()) {
            return encode(SendResult.TOO_LONG);
        }
        long record = queue.tryClaim(ValueRing.cellsFor(length));
        if (record == ValueRing.FULL) {
            return encode(SendResult.CONGESTED);
        }
        return fences == queue.fences.get() ? record : checkAgain(record, length);
    }

    /**
     * Asks the gate again after a database change during the claim, since the record may be queued after Service
     * Changed.
     */
    private long checkAgain(long record, int length) {
        SendResult verdict = gate.check();
        if (verdict == SendResult.ACCEPTED) {
            return record;
        }
        queue.ring.begin(record, ValueRing.ABANDONED, handle, length);
        queue.commit(record);
        return encode(verdict);
    }

    @Override
    public Pending<Void> flush() {
        return bearer.loop().call(() -> bearer.whenTransmitted(streamOf.apply(bearer.outbox)));
    }

    @Override
    public ValueSender via(AttBearer other) {
        return new QueueSender(bearer.sibling(other), streamOf, handle, gate);
    }

    @Override
    public AttBearer bearer() {
        return bearer;
    }
}

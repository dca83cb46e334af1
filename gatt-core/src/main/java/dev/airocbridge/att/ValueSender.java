package dev.airocbridge.att;

import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * Streams one attribute's values to one peer, as notifications or as write commands, without allocating.
 *
 * <p>Safe for any number of threads; each thread's values keep their order. An array is copied before the call returns.
 * On the stack's thread the forms with a timeout do not wait, and return {@link SendResult#CONGESTED} at once. A sender
 * lasts as long as its bearer. Applications do not implement it.
 */
public interface ValueSender {
    int handle();

    /** The longest value that fits now: the MTU less 3, and at most 512. It never shrinks. */
    int maxLength();

    default SendResult trySend(byte[] value) {
        return trySend(value, 0, value.length);
    }

    SendResult trySend(byte[] value, int offset, int length);

    /** Waits up to the timeout for room in the queue. */
    default SendResult send(byte[] value, Duration timeout) {
        return send(value, 0, value.length, timeout);
    }

    SendResult send(byte[] value, int offset, int length, Duration timeout);

    /** Reserves room for a value. If that is accepted, fill the claim and commit it. */
    SendResult tryClaim(int length, Claim claim);

    /** Like {@link #tryClaim}, but waits up to the timeout for room. */
    SendResult claim(int length, Claim claim, Duration timeout);

    /**
     * Completes when the controller reports that every value accepted so far is transmitted, and fails with a {@link
     * GattException} if the bearer closes first. A chip may report the last value 250 ms late.
     */
    Pending<Void> flush();

    /**
     * True from a send that found the queue full until the queue is half empty. Senders of one kind on one bearer share
     * the queue.
     */
    boolean isCongested();

    /** Hears true when congestion starts and false when it ends or the bearer closes, on the stack's thread. */
    Registration onCongestion(Consumer<? super Boolean> listener);

    /** A sender for the same attribute on another bearer of this connection. Order holds within a bearer only. */
    ValueSender via(AttBearer bearer);

    AttBearer bearer();
}

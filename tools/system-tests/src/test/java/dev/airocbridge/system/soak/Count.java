package dev.airocbridge.system.soak;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.Value;
import dev.airocbridge.att.ValueSender;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A stream of consecutive numbers, checked where it arrives. One thread sends, and one stack at a time receives. */
final class Count {
    private final Semaphore caughtUp = new Semaphore(0);
    private final Claim claim = Claim.create();
    private volatile long target;
    private volatile @Nullable String fault;
    private long sent;
    private long received;

    /** Returns when all have arrived. */
    void send(ValueSender sender, long count, Duration patience) throws InterruptedException {
        target = sent + count;
        while (sent < target) {
            sender.claim(Long.BYTES, claim, patience).check();
            claim.put64(0, sent++).commit();
        }
        sender.flush().await(patience);
        boolean arrived = caughtUp.tryAcquire(patience.toSeconds(), TimeUnit.SECONDS);
        if (!arrived || fault != null) {
            throw new AssertionError(fault != null ? fault : "of " + sent + " values, the last never arrived");
        }
    }

    void receive(Value value) {
        if (fault == null && (value.length() != Long.BYTES || value.i64(0) != received)) {
            fault = value + " arrived in place of value " + received;
        }
        if (++received == target) {
            caughtUp.release();
        }
    }

    long sent() {
        return sent;
    }
}

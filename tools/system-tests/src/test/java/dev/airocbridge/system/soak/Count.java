package dev.airocbridge.system.soak;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.Value;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.hci.time.Pending;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A stream of consecutive numbers, checked where it arrives. One thread sends, and one stack at a time receives. */
final class Count {
    private final Semaphore caughtUp = new Semaphore(0);
    private final Claim claim = Claim.create();
    private final int mostWords;
    private volatile long target;
    private volatile @Nullable String fault;
    private long sent;
    private long received;

    /** Each value starts and ends with its number, and has from one to so many words of 8 bytes. */
    Count(int mostWords) {
        this.mostWords = mostWords;
    }

    private int lengthOf(long number) {
        return Long.BYTES * (1 + (int) (number * 37 % mostWords));
    }

    void send(ValueSender sender, long count, Duration patience) throws InterruptedException {
        send(length -> sender.claim(length, claim, patience), sender::flush, count, patience);
    }

    void send(L2capChannel channel, long count, Duration patience) throws InterruptedException {
        send(length -> channel.claim(length, claim, patience), channel::flush, count, patience);
    }

    /** Returns when all have arrived. */
    private void send(IntFunction<SendResult> reserve, Supplier<Pending<Void>> flush, long count, Duration patience)
            throws InterruptedException {
        long end = sent + count;
        target = end;
        // A local counter, since a field would share its cache line with the receiving thread's.
        for (long number = sent; number < end; number++) {
            reserve.apply(lengthOf(number)).check();
            claim.put64(0, number).put64(claim.length() - Long.BYTES, number).commit();
        }
        sent = end;
        flush.get().await(patience);
        boolean arrived = caughtUp.tryAcquire(patience.toSeconds(), TimeUnit.SECONDS);
        if (!arrived || fault != null) {
            throw new AssertionError(fault != null ? fault : "of " + sent + " values, the last never arrived");
        }
    }

    void receive(Value value) {
        if (fault == null
                && (value.length() != lengthOf(received)
                        || value.i64(0) != received
                        || value.i64(value.length() - Long.BYTES) != received)) {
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

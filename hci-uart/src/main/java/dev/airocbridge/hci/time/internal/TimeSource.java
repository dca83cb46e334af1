package dev.airocbridge.hci.time.internal;

import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.util.Interrupts;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;

/** What the stack needs from a {@link Timebase}: waiting, event loops and background work. */
public abstract class TimeSource implements Timebase {
    public static final long NEVER = Long.MAX_VALUE;
    private static final long CENTURY_SECONDS = 100L * 365 * 24 * 3600;

    TimeSource() {}

    public static TimeSource of(Timebase timebase) {
        return (TimeSource) timebase;
    }

    public abstract boolean isVirtual();

    /** False inside an event loop, where waiting would stall the stack. */
    public abstract boolean mayWait();

    public abstract EventLoop newLoop(String name);

    /** Runs work that may wait or take long. Its results go back through {@link EventLoop#execute}. */
    public abstract void background(String name, Runnable work);

    abstract void park(long deadline);

    /**
     * Waits for the deadline, an unpark or the next simulated step, whichever is first. Callers loop on their own
     * condition, and so wait alike in real and in virtual time.
     */
    public final void parkUntil(long deadline) {
        if (!mayWait()) {
            throw new IllegalStateException("a callback must not wait: it runs on the stack's own thread");
        }
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("interrupted");
        }
        park(deadline);
    }

    /**
     * Waits until the condition holds or the deadline passes. In real time, whoever makes the condition true must
     * unpark the waiting thread.
     */
    public boolean waitUntil(BooleanSupplier condition, long deadline) {
        while (!condition.getAsBoolean()) {
            if (nanoTime() >= deadline) {
                return false;
            }
            parkUntil(deadline);
        }
        return true;
    }

    /** For closing: waits if this thread may, even if it was interrupted, and does not mind how the work ends. */
    public final void awaitQuietly(Pending<?> work, Duration timeout) {
        if (mayWait()) {
            try {
                Interrupts.deferDuring(() -> work.awaitDone(timeout));
            } catch (CancellationException e) {
                // A new interrupt ends the wait, and its flag stays set.
            }
        }
    }

    public final long deadline(Duration timeout) {
        if (timeout.isNegative()) {
            return nanoTime();
        }
        return timeout.toSeconds() > CENTURY_SECONDS ? NEVER : nanoTime() + timeout.toNanos();
    }

    @Override
    public final void sleep(Duration duration) {
        waitUntil(() -> false, deadline(duration));
    }
}

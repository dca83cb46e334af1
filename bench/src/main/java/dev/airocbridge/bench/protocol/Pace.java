package dev.airocbridge.bench.protocol;

import dev.airocbridge.bench.result.Jitter;
import dev.airocbridge.hci.time.Timebase;

/**
 * A source's timetable. It is fixed by the first value, so a late value does not delay the next ones. Safe for any
 * thread.
 */
public final class Pace {
    /** How evenly the values were handed to the stack. */
    public final Jitter.Meter handOver = new Jitter.Meter();

    private final Timebase time;
    private final long periodNanos;
    private long sent;
    private long start;

    /** Creates a timetable. With a period of 0 every value is due at once. */
    public Pace(Timebase time, long periodNanos) {
        this.time = time;
        this.periodNanos = periodNanos;
    }

    public synchronized boolean isDue() {
        return periodNanos == 0 || sent == 0 || time.nanoTime() >= start + sent * periodNanos;
    }

    /** When the next value will be due; {@code Long.MAX_VALUE} if there is nothing to wait for. */
    public synchronized long nextNanos() {
        return isDue() ? Long.MAX_VALUE : start + sent * periodNanos;
    }

    public synchronized void noteSent() {
        if (periodNanos != 0) {
            long now = time.nanoTime();
            start = sent == 0 ? now : start;
            handOver.note(now - start - sent++ * periodNanos);
        }
    }
}

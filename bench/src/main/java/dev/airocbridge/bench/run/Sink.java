package dev.airocbridge.bench.run;

import dev.airocbridge.bench.result.Jitter;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.hci.time.Timebase;
import org.jspecify.annotations.Nullable;

/** Counts and times the values that a protocol has received. The stack's thread feeds it, and the benchmark's reads it. */
final class Sink {
    /** No radio delivers two packets so quickly, so such values came in one SDU, or in one read from the line. */
    private static final long TOGETHER_NANOS = 300_000;

    final Arrivals arrivals;
    final Jitter.Meter jitter = new Jitter.Meter();
    private final Side side;
    private final Timebase time;
    private long values;
    private long bytes;
    private long firstBytes;
    private long firstNanos;
    private long lastNanos;

    Sink(Side side, Timebase time) {
        this.side = side;
        this.time = time;
        this.arrivals = new Arrivals(time);
    }

    synchronized void count(int length) {
        arrivals.note();
        lastNanos = time.nanoTime();
        if (values++ == 0) {
            firstNanos = lastNanos;
        }
        bytes += length;
        if (spanNanos() < TOGETHER_NANOS) {
            firstBytes = bytes;
        }
    }

    /** Counts a value that was due to be sent at this time, on any clock. */
    synchronized void count(int length, long sentNanos) {
        count(length);
        jitter.note(lastNanos - sentNanos);
    }

    synchronized long values() {
        return values;
    }

    synchronized long bytes() {
        return bytes;
    }

    /** The time from the first value to the latest. */
    synchronized long spanNanos() {
        return lastNanos - firstNanos;
    }

    /** The goodput in that time. What came at its start had crossed the air before it, and is left out. */
    synchronized double spanKbps() {
        return spanNanos() == 0 ? 0 : 8e6 * (bytes - firstBytes) / spanNanos();
    }

    /** Whether the sender has marked the end of its run. */
    boolean hasEnded() {
        return side.protocol().hasEnded();
    }

    boolean checksContent() {
        return side.protocol().checksContent();
    }

    /**
     * Counts the values and their faults.
     *
     * @param drained whether all that was sent has had time to arrive
     */
    Tally tally(@Nullable Long sent, boolean drained) {
        return new Tally(sent, values(), side.protocol().faults(drained ? sent : null));
    }
}

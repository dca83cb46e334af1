package dev.airocbridge.bench.result;

import dev.airocbridge.bench.model.Figures;
import org.jspecify.annotations.Nullable;

/**
 * How much the delay of a stream's values varied, measured against the times at which they were due to be sent.
 *
 * @param deviationMs the standard deviation
 * @param rangeMs the longest delay less the shortest
 * @param atReceiver false if the receiver is a remote device, so that only the sending could be timed
 */
public record Jitter(double deviationMs, double rangeMs, boolean atReceiver) {
    /** Collects delays. Safe for any thread; noting one allocates nothing. */
    public static final class Meter {
        private long count;
        private long first;
        private double mean;
        private double squares;
        private long least;
        private long most;

        /** Notes a delay. The two clocks need not agree, since only the differences count. */
        public synchronized void note(long nanos) {
            if (count++ == 0) {
                first = nanos;
            }
            long delay = nanos - first;
            double before = delay - mean;
            mean += before / count; // Welford's method, which stays exact in a long run
            squares += before * (delay - mean);
            least = Math.min(least, delay);
            most = Math.max(most, delay);
        }

        public synchronized void restart() {
            count = 0;
            mean = 0;
            squares = 0;
            least = 0;
            most = 0;
        }

        /** The jitter, or null before two values. */
        public synchronized @Nullable Jitter read(boolean atReceiver) {
            return count < 2 ? null : new Jitter(Math.sqrt(squares / count) / 1e6, (most - least) / 1e6, atReceiver);
        }
    }

    @Override
    public String toString() {
        return Figures.millis(deviationMs) + " standard deviation, " + Figures.millis(rangeMs) + " peak to peak, "
                + (atReceiver ? "at the receiver" : "at the sender; only the remote device can time the arrivals");
    }
}

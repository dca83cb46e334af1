package dev.airocbridge.bench.run;

import dev.airocbridge.bench.result.Gaps;
import dev.airocbridge.hci.time.Timebase;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramIterationValue;

/** Times the gaps between a stream's values. Safe for any thread; noting a value allocates nothing. */
final class Arrivals {
    private static final long LONGEST_MICROS = TimeUnit.MINUTES.toMicros(1);

    /**
     * A stream has stopped once it is silent for this many times its longest gap or its cycle, and at least a second.
     */
    private static final int FAR_LONGER = 4;

    private static final long LEAST_STOP = TimeUnit.SECONDS.toNanos(1);
    private static final int FEWEST_FOR_A_MEAN = 10;

    private final Timebase time;
    private final Histogram micros = new Histogram(LONGEST_MICROS, 2);
    private boolean begun;
    private long last;
    private long longest;
    private long longestEver;

    Arrivals(Timebase time) {
        this.time = time;
        this.last = time.nanoTime();
    }

    synchronized void note() {
        long now = time.nanoTime();
        if (begun) {
            micros.recordValue(Math.min(LONGEST_MICROS, (now - last) / 1000));
            longest = Math.max(longest, now - last);
            longestEver = Math.max(longestEver, longest);
        }
        begun = true;
        last = now;
    }

    /** Marks the start of the measured time. The gaps before it still show what is usual for this stream. */
    synchronized void restart() {
        micros.reset();
        longest = 0;
    }

    synchronized long silenceNanos() {
        return time.nanoTime() - last;
    }

    /**
     * The longest silence that does not yet count as a stop.
     *
     * @param cycleNanos the period with which data arrives
     */
    synchronized long toleratedNanos(long cycleNanos) {
        return Math.max(LEAST_STOP, FAR_LONGER * Math.max(longestEver, cycleNanos));
    }

    /**
     * Summarises the gaps since {@link #restart}.
     *
     * @param events how many connection events the measured time has held
     */
    synchronized Gaps gaps(long toleratedNanos, long events) {
        long silence = silenceNanos();
        return new Gaps(
                micros.getTotalCount(),
                micros.getTotalCount() == 0 ? 0 : micros.getMinValue() / 1e3,
                Math.max(longest, silence) / 1e6,
                meanOfShortest(micros.getTotalCount() - events) / 1e3,
                silence / 1e6,
                toleratedNanos / 1e6);
    }

    private double meanOfShortest(long count) {
        if (count < FEWEST_FOR_A_MEAN) {
            return Double.NaN;
        }
        double sum = 0;
        long left = count;
        for (HistogramIterationValue step : micros.recordedValues()) {
            long taken = Math.min(left, step.getCountAtValueIteratedTo());
            sum += (double) taken * micros.medianEquivalentValue(step.getValueIteratedTo());
            left -= taken;
        }
        return sum / count;
    }
}

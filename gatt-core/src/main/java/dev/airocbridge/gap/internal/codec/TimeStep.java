package dev.airocbridge.gap.internal.codec;

import java.math.BigDecimal;
import java.time.Duration;

/** The units in which HCI counts time. */
public enum TimeStep {
    SLOT(625_000),
    INTERVAL(1_250_000),
    TIMEOUT(10_000_000);

    private final long nanos;

    TimeStep(long nanos) {
        this.nanos = nanos;
    }

    public Duration times(int steps) {
        return Duration.ofNanos(steps * nanos);
    }

    public int count(Duration time) {
        return (int) ((time.toNanos() + nanos / 2) / nanos);
    }

    /** The nearest whole number of steps, for a time within the limits. */
    public Duration round(String what, Duration time, int leastSteps, int mostSteps) {
        if (time.compareTo(times(leastSteps)) < 0 || time.compareTo(times(mostSteps)) > 0) {
            throw new IllegalArgumentException(what + " must be from " + describe(times(leastSteps)) + " to "
                    + describe(times(mostSteps)) + ", not " + describe(time));
        }
        return times(count(time));
    }

    /** The time in milliseconds, such as {@code 7.5 ms}. */
    public static String describe(Duration time) {
        BigDecimal millis =
                BigDecimal.valueOf(time.toSeconds()).movePointRight(3).add(BigDecimal.valueOf(time.toNanosPart(), 6));
        return millis.stripTrailingZeros().toPlainString() + " ms";
    }
}

package dev.airocbridge.gap;

import dev.airocbridge.gap.internal.codec.TimeStep;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/**
 * The timing to ask for on an LE link, Core Vol 4, Part E, 7.8.18. Times are rounded to the nearest step. Immutable.
 *
 * @param minInterval from 7.5 ms, in steps of 1.25 ms
 * @param maxInterval up to 4 s
 * @param latency how many connection events in a row the peripheral may skip, up to 499
 * @param supervisionTimeout 100 ms to 32 s in steps of 10 ms, and above 2 x (latency + 1) x maxInterval
 */
public record ConnectionParameters(
        Duration minInterval, Duration maxInterval, int latency, Duration supervisionTimeout) {
    private static final Duration USUAL_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration LONGEST_TIMEOUT = Duration.ofSeconds(32);

    /** 30 to 50 ms, no latency and a timeout of 5 s, as phones use. */
    public static final ConnectionParameters DEFAULT =
            new ConnectionParameters(Duration.ofMillis(30), Duration.ofMillis(50), 0, USUAL_TIMEOUT);

    public ConnectionParameters {
        minInterval = TimeStep.INTERVAL.round("a connection interval", minInterval, 6, 3200);
        maxInterval = TimeStep.INTERVAL.round("a connection interval", maxInterval, 6, 3200);
        supervisionTimeout = TimeStep.TIMEOUT.round("a supervision timeout", supervisionTimeout, 10, 3200);
        Require.inRange("the peripheral latency", latency, 0, 499);
        Require.that(minInterval.compareTo(maxInterval) <= 0, "the least connection interval is above the greatest");
        Duration least = maxInterval.multipliedBy(2L * (latency + 1));
        Require.that(
                supervisionTimeout.compareTo(least) > 0,
                "the supervision timeout must be above 2 x (latency + 1) x interval, which is "
                        + TimeStep.describe(least));
    }

    /**
     * Parameters with exactly this interval, no latency, and a timeout of 5 s or six intervals, whichever is longer.
     */
    public static ConnectionParameters ofInterval(Duration interval) {
        Duration timeout = Collections.max(List.of(USUAL_TIMEOUT, interval.multipliedBy(6)));
        return new ConnectionParameters(interval, interval, 0, Collections.min(List.of(timeout, LONGEST_TIMEOUT)));
    }

    /** Whether a link with that timing already meets these parameters. */
    public boolean isMetBy(ConnectionTiming timing) {
        return timing.interval().compareTo(minInterval) >= 0
                && timing.interval().compareTo(maxInterval) <= 0
                && timing.latency() == latency
                && timing.supervisionTimeout().equals(supervisionTimeout);
    }
}

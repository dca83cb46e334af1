package dev.airocbridge.cli.common;

import dev.airocbridge.hci.util.Require;
import java.time.Duration;

/** An option that gives a time in seconds. */
public final class Seconds {
    private static final double LEAST = 0.001;
    private static final double MOST = 1e9;

    private Seconds() {}

    public static Duration of(String option, double seconds) {
        Require.that(seconds >= LEAST && seconds <= MOST, option + " must be from 0.001 to 1000000000 seconds");
        return Duration.ofMillis(Math.round(seconds * 1000));
    }
}

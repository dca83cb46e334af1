package dev.airocbridge.testkit.bringup;

import java.time.Duration;
import java.util.Locale;

/** One run of one check. Immutable. */
public final class CheckResult {

    private final String name;
    private final int round;
    private final Verdict verdict;
    private final Duration time;
    private final String detail;

    CheckResult(String name, int round, Verdict verdict, Duration time, String detail) {
        this.name = name;
        this.round = round;
        this.verdict = verdict;
        this.time = time;
        this.detail = detail;
    }

    /** The check, such as {@code reset} or {@code baud-3000000}. */
    public String name() {
        return name;
    }

    /** The round in which the check ran, from 1. */
    public int round() {
        return round;
    }

    /** How the check ended. */
    public Verdict verdict() {
        return verdict;
    }

    /** How long the check took. */
    public Duration time() {
        return time;
    }

    /** What was found, on one line; text from the board has been made printable. */
    public String detail() {
        return detail;
    }

    /** A line of the text report. */
    @Override
    public String toString() {
        return String.format(Locale.ROOT, "%s  %-17s %5d ms  %s", verdict, name, time.toMillis(), detail);
    }
}

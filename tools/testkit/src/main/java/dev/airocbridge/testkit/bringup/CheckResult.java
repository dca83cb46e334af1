package dev.airocbridge.testkit.bringup;

import java.time.Duration;
import java.util.Locale;

/**
 * One run of one check.
 *
 * @param name the check, such as {@code reset} or {@code baud-3000000}
 * @param round from 1
 * @param verdict how it ended
 * @param time how long it took
 * @param detail what was found, on one line; text from the board has been made printable
 */
public record CheckResult(String name, int round, Verdict verdict, Duration time, String detail) {
    /** A line of the text report. */
    @Override
    public String toString() {
        return String.format(Locale.ROOT, "%s  %-17s %5d ms  %s", verdict, name, time.toMillis(), detail);
    }
}

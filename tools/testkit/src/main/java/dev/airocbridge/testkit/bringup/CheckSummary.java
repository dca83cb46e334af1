package dev.airocbridge.testkit.bringup;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * One check over all rounds. Immutable.
 *
 * @param worst the first result with the worst verdict
 * @param runs the rounds in which it was not skipped
 * @param failures the rounds in which it failed
 * @param firstFailures the first ten of those
 * @param totalTime the time of all its runs together
 * @param longestTime the time of its slowest run
 */
public record CheckSummary(
        CheckResult worst,
        int runs,
        int failures,
        List<CheckResult> firstFailures,
        Duration totalTime,
        Duration longestTime) {
    private static final int FAILURES_KEPT = 10;

    static CheckSummary of(CheckResult result) {
        boolean failed = result.verdict() == Verdict.FAIL;
        return new CheckSummary(
                result,
                result.verdict() == Verdict.SKIP ? 0 : 1,
                failed ? 1 : 0,
                failed ? List.of(result) : List.of(),
                result.time(),
                result.time());
    }

    CheckSummary plus(CheckSummary later) {
        return new CheckSummary(
                later.verdict().compareTo(verdict()) > 0 ? later.worst : worst,
                runs + later.runs,
                failures + later.failures,
                Stream.concat(firstFailures.stream(), later.firstFailures.stream())
                        .limit(FAILURES_KEPT)
                        .toList(),
                totalTime.plus(later.totalTime),
                later.longestTime.compareTo(longestTime) > 0 ? later.longestTime : longestTime);
    }

    public String name() {
        return worst.name();
    }

    public Verdict verdict() {
        return worst.verdict();
    }

    Duration meanTime() {
        return totalTime.dividedBy(Math.max(1, runs));
    }
}

package dev.airocbridge.testkit.bringup;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** One check over all rounds. Immutable. */
public final class CheckSummary {
    private static final int FAILURES_KEPT = 10;

    private final CheckResult worst;
    private final int runs;
    private final int failures;
    private final List<CheckResult> firstFailures;
    private final Duration totalTime;
    private final Duration longestTime;

    CheckSummary(
            CheckResult worst,
            int runs,
            int failures,
            List<CheckResult> firstFailures,
            Duration totalTime,
            Duration longestTime) {
        this.worst = worst;
        this.runs = runs;
        this.failures = failures;
        this.firstFailures = firstFailures;
        this.totalTime = totalTime;
        this.longestTime = longestTime;
    }

    /** The first result with the worst verdict. */
    public CheckResult worst() {
        return worst;
    }

    /** The number of rounds in which the check was not skipped. */
    public int runs() {
        return runs;
    }

    /** The number of rounds in which the check failed. */
    public int failures() {
        return failures;
    }

    /** The check's first ten failures. */
    public List<CheckResult> firstFailures() {
        return firstFailures;
    }

    /** The time of all the check's runs together. */
    public Duration totalTime() {
        return totalTime;
    }

    /** The time of the check's slowest run. */
    public Duration longestTime() {
        return longestTime;
    }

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

    @Override
    public String toString() {
        return worst.toString();
    }
}

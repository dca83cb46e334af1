package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.util.Text;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.NoSuchElementException;
import java.util.stream.Collectors;

/** The outcome of a {@link Checklist}. Immutable. */
public final class ChecklistReport {

    private final String port;
    private final List<CheckSummary> checks;
    private final int rounds;
    private final Ending ending;
    private final Duration time;
    private final int linksMade;
    private final int linksLost;

    ChecklistReport(String port, List<CheckSummary> checks, int rounds, Ending ending, Duration time, LinkTally links) {

        this.port = port;
        this.checks = checks;
        this.rounds = rounds;
        this.ending = ending;
        this.time = time;
        this.linksMade = links.made();
        this.linksLost = links.lost();
    }

    /** The board's port. */
    public String port() {
        return port;
    }

    /** Each check, in the order of running. */
    public List<CheckSummary> checks() {
        return checks;
    }

    /** How many rounds were begun. */
    public int rounds() {
        return rounds;
    }

    /** Why the run ended. */
    public Ending ending() {
        return ending;
    }

    /** How long the whole run took. */
    public Duration time() {
        return time;
    }

    /** The LE links that the {@code connect} check made, over all rounds. */
    public int linksMade() {
        return linksMade;
    }

    /** How many of the {@link #linksMade()} failed to establish, with error 0x3E. */
    public int linksLost() {
        return linksLost;
    }

    /** Why a run ended. */
    public enum Ending {
        /** Every round was run. */
        COMPLETE,
        /** The board or its peer could not be started, in the first round or in three rounds in a row. */
        UNREACHABLE,
        /** The thread was interrupted. */
        INTERRUPTED
    }

    /** Whether every round was run and no check failed. Warnings do not count. */
    public boolean passed() {
        return ending == Ending.COMPLETE && count(Verdict.FAIL) == 0;
    }

    /**
     * The summary of the check with this name.
     *
     * @throws NoSuchElementException if there was no such check
     */
    public CheckSummary check(String name) {
        return checks.stream()
                .filter(check -> check.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new NoSuchElementException("there is no check '" + name + "' among "
                        + checks.stream().map(CheckSummary::name).toList()));
    }

    /** For tests: throws an {@link AssertionError} with the text report unless the checklist {@link #passed()}. */
    public void assertPassed() {
        if (!passed()) {
            throw new AssertionError(toText());
        }
    }

    public long count(Verdict verdict) {
        return checks.stream().filter(check -> check.verdict() == verdict).count();
    }

    /** The last line of the text report. */
    public String summary() {
        String outcome = switch (ending) {
            case COMPLETE -> passed() ? "PASSED" : "FAILED";
            case UNREACHABLE -> "FAILED, stopped because a board does not start";
            case INTERRUPTED -> "INTERRUPTED";
        };
        return String.format(
                Locale.ROOT,
                "%s: %s. %d passed, %d with warnings, %d failed, %d skipped%s in %.1f s%s",
                Text.printable(port),
                outcome,
                count(Verdict.PASS),
                count(Verdict.WARN),
                count(Verdict.FAIL),
                count(Verdict.SKIP),
                rounds > 1 ? "; " + rounds + " rounds" : "",
                time.toMillis() / 1e3,
                linksLost > 0 ? "; " + LinkTally.describe(linksLost, linksMade) : "");
    }

    /** A line for each check, with its mean time, and then the summary. */
    public String toText() {
        return checks.stream().map(check -> line(check) + "\n").collect(Collectors.joining()) + summary() + "\n";
    }

    private String line(CheckSummary check) {
        CheckResult worst = check.worst();
        String rarity = rounds > 1 && check.failures() > 0
                ? check.failures() + " of " + check.runs() + " runs, first in round " + worst.round() + ": "
                : "";
        return new CheckResult(worst.name(), worst.round(), worst.verdict(), check.meanTime(), rarity + worst.detail())
                .toString();
    }

    /** The report as one JSON document, in ASCII. */
    public String toJson() {
        return JsonReport.of(this);
    }

    /** JUnit XML, as CI servers read it: a test case for each check. Store it as UTF-8. */
    public String toJunitXml() {
        return JunitReport.of(this);
    }

    @Override
    public String toString() {
        return summary();
    }
}

package dev.airocbridge.bench.result;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one use of the benchmark found.
 *
 * @param emulated whether any board was emulated
 * @param setup facts about the boards and the machine
 * @param tuned the run that tuning chose, if there was tuning
 * @param interrupted whether the user stopped it early
 * @param failures why the result is bad; empty if it is good
 * @param judgements one for each run, once they have been judged
 * @param baseline facts about the baseline, and how its set-up differs; empty if there is none
 */
public record Report(
        Instant started,
        boolean emulated,
        List<Fact> setup,
        List<Run> runs,
        @Nullable Tuned tuned,
        boolean interrupted,
        List<String> failures,
        Origin origin,
        List<Judgement> judgements,
        List<Fact> baseline) {

    /** A report that has not been judged, and whose origin is not known. */
    public Report(
            Instant started,
            boolean emulated,
            List<Fact> setup,
            List<Run> runs,
            @Nullable Tuned tuned,
            boolean interrupted,
            List<String> failures) {
        this(started, emulated, setup, runs, tuned, interrupted, failures, Origin.UNKNOWN, List.of(), List.of());
    }

    /** One named line of a report. Its text may come from a peer. */
    public record Fact(String name, String text) {}

    /**
     * The best run of a tuning.
     *
     * @param options the command-line options that repeat the run
     */
    public record Tuned(Run best, String options) {}

    /** Whether nothing failed. An interrupted benchmark has not passed. */
    public boolean passed() {
        return failures.isEmpty() && !interrupted;
    }

    /** The judgement of the run with this index. */
    public Judgement judgement(int run) {
        return judgements.isEmpty() ? Judgement.NONE : judgements.get(run);
    }

    public Report withOrigin(Origin other) {
        return new Report(started, emulated, setup, runs, tuned, interrupted, failures, other, judgements, baseline);
    }

    public Report judged(List<String> allFailures, List<Judgement> ofRuns, List<Fact> ofBaseline) {
        return new Report(started, emulated, setup, runs, tuned, interrupted, allFailures, origin, ofRuns, ofBaseline);
    }
}

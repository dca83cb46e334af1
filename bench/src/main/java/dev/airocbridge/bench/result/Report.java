package dev.airocbridge.bench.result;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one use of the benchmark found.
 *
 * @param emulated whether any board was
 * @param setup facts about the boards and the machine
 * @param tuned the run that tuning chose, if there was tuning
 * @param interrupted whether the user stopped it early
 * @param failures why the result is bad; empty if it is good
 */
public record Report(
        Instant started,
        boolean emulated,
        List<Fact> setup,
        List<Run> runs,
        @Nullable Tuned tuned,
        boolean interrupted,
        List<String> failures) {

    /** A line for people. Its text may come from a peer. */
    public record Fact(String name, String text) {}

    /** @param options the command-line options that repeat the run */
    public record Tuned(Run best, String options) {}

    /** What an interruption left unmeasured has not passed. */
    public boolean passed() {
        return failures.isEmpty() && !interrupted;
    }
}

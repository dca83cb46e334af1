package dev.airocbridge.bench.result;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one run stands against the user's thresholds and baseline.
 *
 * @param failures each completes a sentence that begins with the run's name; empty if it passed
 * @param comparison null if there is no baseline, or it has no run to compare with
 */
public record Judgement(List<String> failures, @Nullable Comparison comparison) {
    static final Judgement NONE = new Judgement(List.of(), null);

    /**
     * A run beside the baseline's.
     *
     * @param measures first the one that decides: goodput, or for pings the mean round trip
     * @param differences the settings in force that are not the same, such as "phy 2M -> 1M"
     */
    public record Comparison(List<Measure> measures, List<String> differences) {}

    /**
     * One figure, in the baseline and now.
     *
     * @param key its name in a JSON result
     */
    public record Measure(String key, String name, String unit, double old, double now) {
        /** The change as a share of the old value. */
        public double change() {
            return now / old - 1;
        }
    }
}

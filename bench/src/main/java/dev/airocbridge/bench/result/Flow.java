package dev.airocbridge.bench.result;

import dev.airocbridge.bench.model.Ceilings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a run.
 *
 * @param name what flows, such as "notifications"
 * @param goodputKbps value bytes alone, over the measured time
 * @param farEnd null if the protocol has no report, or the run broke off before it
 * @param jitter null unless the values were paced or carried their own times
 */
public record Flow(
        String name,
        Tally tally,
        double goodputKbps,
        List<Sample> timeline,
        Ceilings ceilings,
        Load load,
        Diagnosis diagnosis,
        @Nullable FarEnd farEnd,
        @Nullable Jitter jitter) {

    public Flow(
            String name,
            Tally tally,
            double goodputKbps,
            List<Sample> timeline,
            Ceilings ceilings,
            Load load,
            Diagnosis diagnosis) {
        this(name, tally, goodputKbps, timeline, ceilings, load, diagnosis, null, null);
    }

    /** The goodput of the sampling period that ends at this time. */
    public record Sample(double seconds, double kbps) {}

    public double shareOfLimit() {
        return goodputKbps / ceilings.limit();
    }
}

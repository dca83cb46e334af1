package dev.airocbridge.bench.result;

import dev.airocbridge.bench.model.Ceilings;
import java.util.List;

/**
 * One direction of a run.
 *
 * @param name what flows, such as "notifications"
 * @param goodputKbps value bytes alone, over the measured time
 */
public record Flow(
        String name,
        Tally tally,
        double goodputKbps,
        List<Sample> timeline,
        Ceilings ceilings,
        Load load,
        Diagnosis diagnosis) {

    /** The goodput of the sampling period that ends at this time. */
    public record Sample(double seconds, double kbps) {}

    public double shareOfLimit() {
        return goodputKbps / ceilings.limit();
    }
}

package dev.airocbridge.bench.result;

import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Settings;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One measurement. Its totals are over both directions, if there are two.
 *
 * @param line the first flow's
 * @param seconds the measured time, without the warm-up
 * @param complete false if the run was cut short
 * @param notes where the link is not as asked, and what else a reader should know
 */
public record Run(
        Settings asked,
        Link link,
        Line line,
        double seconds,
        boolean complete,
        List<Flow> flows,
        @Nullable Latency latency,
        List<String> notes) {

    public double goodputKbps() {
        return flows.stream().mapToDouble(Flow::goodputKbps).sum();
    }

    public double limitKbps() {
        return flows.stream().mapToDouble(flow -> flow.ceilings().limit()).sum();
    }

    public double shareOfLimit() {
        return goodputKbps() / limitKbps();
    }

    public Tally tally() {
        return flows.stream().map(Flow::tally).reduce(Tally::plus).orElseThrow();
    }

    /** The direction furthest from its limit, whose diagnosis stands for the run. */
    public Flow weakest() {
        return flows.stream()
                .min(Comparator.comparingDouble(Flow::shareOfLimit))
                .orElseThrow();
    }

    public Cause limitedBy() {
        return weakest().diagnosis().cause();
    }

    public boolean hasFaults() {
        return flows.stream().map(flow -> flow.tally().faults()).anyMatch(faults -> faults != null && faults.any());
    }
}

package dev.airocbridge.bench.result;

import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Request;
import dev.airocbridge.bench.model.Settings;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One measurement. Its totals are over both directions, if there are two.
 *
 * @param line the first flow's
 * @param seconds the measured time, without the warm-up
 * @param complete false if the run was cut short
 * @param notes where the link is not as asked, and what else a reader should know
 * @param request the same as {@code asked}, with the defaults spelt out
 * @param links each of several links; empty if there is only one. The flows are then sums, and {@code link} is the first
 */
public record Run(
        Settings asked,
        Link link,
        Line line,
        double seconds,
        boolean complete,
        List<Flow> flows,
        @Nullable Latency latency,
        List<String> notes,
        Request request,
        List<LinkResult> links) {

    /** A run that got the settings that it asked for. */
    public Run(
            Settings asked,
            Link link,
            Line line,
            double seconds,
            boolean complete,
            List<Flow> flows,
            @Nullable Latency latency,
            List<String> notes) {
        this(asked, link, line, seconds, complete, flows, latency, notes, new Request(link, line.baud()), List.of());
    }

    public double goodputKbps() {
        return flows.stream().mapToDouble(Flow::goodputKbps).sum();
    }

    public int linkCount() {
        return Math.max(1, links.size());
    }

    /** Jain's index of the links' goodputs: 1 if all are equal, and 1/N if one link has it all. */
    public double fairness() {
        double squares = links.stream()
                .mapToDouble(each -> each.goodputKbps() * each.goodputKbps())
                .sum();
        return goodputKbps() * goodputKbps() / (links.size() * squares);
    }

    public double slowestLinkKbps() {
        return links.stream().mapToDouble(LinkResult::goodputKbps).min().orElseGet(this::goodputKbps);
    }

    public double fastestLinkKbps() {
        return links.stream().mapToDouble(LinkResult::goodputKbps).max().orElseGet(this::goodputKbps);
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

    /** The direction that stopped or else is furthest from its limit, whose diagnosis stands for the run. */
    public Flow weakest() {
        return flows.stream()
                .min(Comparator.comparing((Flow flow) -> !flow.load().gaps().endedInSilence())
                        .thenComparingDouble(Flow::shareOfLimit))
                .orElseThrow();
    }

    public Cause limitedBy() {
        return weakest().diagnosis().cause();
    }

    /** Whether load on this machine may have slowed the run, so that it says little about the boards. */
    public boolean isSpoiled() {
        return flows.stream()
                .anyMatch(flow -> flow.diagnosis().mayBe(Cause.HOST)
                        && flow.goodputKbps() < flow.ceilings().air());
    }

    /** The longest time for which a direction carried nothing. */
    public double longestGapMs() {
        return flows.stream()
                .mapToDouble(flow -> flow.load().gaps().longestMs())
                .max()
                .orElseThrow();
    }

    public boolean hasFaults() {
        return Stream.concat(flows.stream().map(Flow::tally), links.stream().map(LinkResult::tally))
                .map(Tally::faults)
                .anyMatch(faults -> faults != null && faults.any());
    }
}

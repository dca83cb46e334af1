package dev.airocbridge.bench.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.bench.model.Ceilings;
import dev.airocbridge.bench.model.Channel;
import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.result.Cause;
import dev.airocbridge.bench.result.FarEnd;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Jitter;
import dev.airocbridge.bench.result.Judgement;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.bench.result.LinkResult;
import dev.airocbridge.bench.result.Load;
import dev.airocbridge.bench.result.Origin;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The result for programs. Within a version, keys are only ever added. What is not known, or is unbounded, is null. */
public final class JsonReport {
    static final int VERSION = 1;

    private JsonReport() {}

    /**
     * The result as a tree that can only be serialised, not queried. Each run's node is built as it is written, since a
     * long sweep would fill a small heap.
     */
    public static ObjectNode of(Report report) {
        ObjectNode root = JsonNodeFactory.instance.objectNode();
        root.put("version", VERSION);
        root.put("started", report.started().toString());
        root.put("emulated", report.emulated());
        root.put("interrupted", report.interrupted());
        root.put("passed", report.passed());
        report.failures().forEach(root.putArray("failures")::add);
        origin(root, report.origin());
        ObjectNode setup = root.putObject("setup");
        Facts.setup(report).forEach(fact -> setup.put(fact.name().toLowerCase(Locale.ROOT), fact.text()));
        Iterable<ObjectNode> runs = () -> IntStream.range(0, report.runs().size())
                .mapToObj(i -> run(report.runs().get(i), report.judgement(i)))
                .iterator();
        root.putPOJO("runs", runs);
        Report.Tuned tuned = report.tuned();
        if (tuned != null) {
            root.putObject("tuned")
                    .put("run_index", report.runs().lastIndexOf(tuned.best()))
                    .put("options", tuned.options())
                    .put("goodput_kbps", round(tuned.best().goodputKbps()));
        }
        return root;
    }

    private static void origin(ObjectNode root, Origin origin) {
        root.put("virtual", origin.virtual()).put("label", origin.label()).put("tool_version", origin.toolVersion());
        ArrayNode boards = root.putArray("boards");
        for (Origin.Board board : origin.boards()) {
            boards.addObject()
                    .put("role", board.role())
                    .put("address", board.address())
                    .put("chip", board.chip())
                    .put("firmware", board.firmware())
                    .put("build", board.build())
                    .put("patch", board.patch())
                    .put("patch_sha256", board.patchSha256());
        }
    }

    private static ObjectNode run(Run run, Judgement judgement) {
        ObjectNode node = verdict(summary(run), run, judgement);
        node.setAll(sharing(run));
        node.set("asked", asked(run));
        Judgement.Comparison comparison = judgement.comparison();
        if (comparison != null) {
            ObjectNode baseline = node.putObject("baseline");
            for (Judgement.Measure measure : comparison.measures()) {
                baseline.putObject(measure.key())
                        .put("old", round(measure.old()))
                        .put("new", round(measure.now()))
                        .put("change", round(measure.change()));
            }
            comparison.differences().forEach(baseline.putArray("differences")::add);
        }
        run.weakest().diagnosis().advice().forEach(node.putArray("advice")::add);
        run.notes().forEach(node.putArray("notes")::add);
        ArrayNode directions = node.putArray("directions");
        run.flows().forEach(flow -> direction(directions.addObject(), flow, run));
        if (!run.links().isEmpty()) {
            ArrayNode links = node.putArray("links");
            run.links().forEach(link -> link(links.addObject(), link));
        }
        return node;
    }

    /** Adds the keys that say whether to trust a run, and whether it passed. */
    static ObjectNode verdict(ObjectNode node, Run run, Judgement judgement) {
        return doubts(node, run.weakest(), run.longestGapMs())
                .put("spoiled", run.isSpoiled())
                .put("passed", run.complete() && judgement.failures().isEmpty());
    }

    private static ObjectNode doubts(ObjectNode node, Flow flow, double longestGapMs) {
        Cause other = flow.diagnosis().otherCause();
        return node.put("longest_gap_ms", round(longestGapMs))
                .put("or_limited_by", other == null ? null : other.toString())
                .put("uart_stalled_share", round(flow.load().lineFaults().stalledShare()));
    }

    static ObjectNode asked(Run run) {
        return settings(run.request().link(), run.request().baud(), run.line().h5())
                .setAll(layout(run.request().link(), run));
    }

    /** The keys for the bearer, the number of links, the protocol and the pace. They come last, so that the CSV's other columns keep their places. */
    private static ObjectNode layout(Link link, Run run) {
        return channel(link)
                .put("link_count", run.linkCount())
                .put("protocol", run.request().protocol())
                .put("rate", run.request().rate());
    }

    private static ObjectNode channel(Link link) {
        Channel channel = link.channel();
        return JsonNodeFactory.instance
                .objectNode()
                .put("l2cap", channel != null)
                .put("psm", channel == null ? null : Integer.valueOf(channel.psm()))
                .put("mps", channel == null ? null : Integer.valueOf(channel.mps()))
                .put("channel_credits", channel == null ? null : Integer.valueOf(channel.credits()));
    }

    /** The single-valued keys of channels, of several links and of protocols. */
    static ObjectNode sharing(Run run) {
        return channelLimit(reports(layout(run.link(), run), run.weakest()), run.weakest(), run.flows(), run)
                .put("fairness", round(run.fairness()))
                .put("slowest_link_kbps", run.links().isEmpty() ? null : round(run.slowestLinkKbps()))
                .put("fastest_link_kbps", run.links().isEmpty() ? null : round(run.fastestLinkKbps()));
    }

    private static ObjectNode reports(ObjectNode node, Flow flow) {
        FarEnd far = flow.farEnd();
        Jitter jitter = flow.jitter();
        return node.put("far_end", far == null ? null : far.text())
                .put("far_end_kbps", far == null || far.kbps() == null ? null : round(far.kbps()))
                .put("jitter_ms", jitter == null ? null : round(jitter.deviationMs()))
                .put("jitter_range_ms", jitter == null ? null : round(jitter.rangeMs()))
                .put("jitter_at", jitter == null ? null : jitter.atReceiver() ? "receiver" : "sender");
    }

    private static ObjectNode channelLimit(ObjectNode node, Flow flow, List<Flow> all, Run run) {
        Load.Sender sender = flow.load().sender();
        return node.put("channel_credits_kbps", sum(all, Ceilings::channel))
                .put(
                        "no_channel_credit_share",
                        sender == null || run.link().channel() == null ? null : round(sender.channelWaitShare()));
    }

    private static void link(ObjectNode node, LinkResult link) {
        node.put("peer", link.peer()).put("goodput_kbps", round(link.goodputKbps()));
        tally(node, link.tally());
        node.put("longest_gap_ms", round(link.longestGapMs())).put("stopped", link.stopped());
        node.setAll(settings(link.link(), 0, false).remove(List.of("mode", "baud", "transport")));
        node.setAll(channel(link.link()));
        timeline(node, link.timeline());
    }

    static ObjectNode inForce(Run run) {
        return ofFirstLink(run).setAll(layout(run.link(), run));
    }

    private static ObjectNode ofFirstLink(Run run) {
        Line line = run.line();
        return settings(run.link(), line.baud(), line.h5())
                .put("acl_size", line.aclSize())
                .put("acl_count", line.aclCount() == 0 ? null : Integer.valueOf(line.aclCount()));
    }

    private static ObjectNode settings(Link link, int baud, boolean h5) {
        return JsonNodeFactory.instance
                .objectNode()
                .put("mode", link.mode().toString())
                .put("size", link.size())
                .put("mtu", link.mtu())
                .put("phy", link.phy().toString())
                .put("interval_ms", link.phy().isLe() ? round(link.intervalMs()) : null)
                .put("baud", baud == 0 ? null : Integer.valueOf(baud))
                .put("transport", h5 ? "h5" : "h4")
                .put("encrypted", link.encrypted())
                .put("eatt", link.eatt())
                .put("packed", link.packed())
                .put("data_length", link.dataLength());
    }

    /** The keys of a run that hold one value each. Every run has them all, so they are also the CSV's columns. */
    static ObjectNode summary(Run run) {
        ObjectNode node = ofFirstLink(run)
                .put("line_latency_ms", round(run.line().latencyMs()))
                .put("seconds", round(run.seconds()))
                .put("complete", run.complete());
        tally(node, run.tally());
        node.put("goodput_kbps", round(run.goodputKbps()))
                .put("limit_kbps", round(run.limitKbps()))
                .put("share_of_limit", round(run.shareOfLimit()));
        diagnosis(node, run.weakest(), run.flows());
        Latency latency = run.latency();
        return node.put("latency_min_ms", latency == null ? null : round(latency.min()))
                .put("latency_mean_ms", latency == null ? null : round(latency.mean()))
                .put("latency_p50_ms", latency == null ? null : round(latency.p50()))
                .put("latency_p90_ms", latency == null ? null : round(latency.p90()))
                .put("latency_p99_ms", latency == null ? null : round(latency.p99()))
                .put("latency_p999_ms", latency == null ? null : round(latency.p999()))
                .put("latency_max_ms", latency == null ? null : round(latency.max()));
    }

    private static void direction(ObjectNode node, Flow flow, Run run) {
        node.put("name", flow.name());
        tally(node, flow.tally());
        node.put("goodput_kbps", round(flow.goodputKbps()))
                .put("limit_kbps", round(flow.ceilings().limit()));
        diagnosis(node, flow, List.of(flow));
        doubts(node, flow, flow.load().gaps().longestMs());
        channelLimit(reports(node, flow), flow, List.of(flow), run);
        timeline(node, flow.timeline());
    }

    private static void timeline(ObjectNode node, List<Flow.Sample> samples) {
        ArrayNode timeline = node.putArray("timeline");
        for (Flow.Sample sample : samples) {
            timeline.addObject().put("seconds", round(sample.seconds())).put("kbps", round(sample.kbps()));
        }
    }

    private static void tally(ObjectNode node, Tally tally) {
        Tally.Faults faults = tally.faults();
        node.put("values_sent", tally.sent())
                .put("values_received", tally.received())
                .put("loss_checked", faults != null)
                .put("lost", faults == null ? null : Long.valueOf(faults.lost()))
                .put("duplicated", faults == null ? null : Long.valueOf(faults.duplicated()))
                .put("reordered", faults == null ? null : Long.valueOf(faults.reordered()))
                .put("corrupted", faults == null ? null : Long.valueOf(faults.corrupted()));
    }

    private static void diagnosis(ObjectNode node, Flow flow, List<Flow> all) {
        Load load = flow.load();
        Load.Sender sender = load.sender();
        node.put("limited_by", flow.diagnosis().cause().toString())
                .put("reason", flow.diagnosis().reason())
                .put("air_kbps", sum(all, Ceilings::air))
                .put("uart_kbps", sum(all, Ceilings::uart))
                .put("credits_kbps", sum(all, Ceilings::credits))
                .put("credit_round_trip_ms", sender == null ? null : round(sender.creditRoundTripMs()))
                .put("no_credit_share", sender == null ? null : round(sender.noCreditShare()))
                .put("no_data_share", sender == null ? null : round(sender.noDataShare()))
                .put("uart_busy_share", round(load.uartBusyShare()))
                .put("host_stalled_share", round(load.stalledShare()))
                .put("h5_retransmissions", load.retransmissions());
    }

    private static @Nullable BigDecimal sum(List<Flow> flows, ToDoubleFunction<Ceilings> ceiling) {
        return round(flows.stream().map(Flow::ceilings).mapToDouble(ceiling).sum());
    }

    private static @Nullable BigDecimal round(double value) {
        if (!Double.isFinite(value)) {
            return null;
        }
        BigDecimal rounded =
                BigDecimal.valueOf(value).setScale(3, RoundingMode.HALF_UP).stripTrailingZeros();
        return rounded.scale() < 0 ? rounded.setScale(0) : rounded; // 50, not 5E+1
    }
}

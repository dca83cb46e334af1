package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Ceilings;
import dev.airocbridge.bench.model.Channel;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Request;
import dev.airocbridge.bench.result.Diagnosis;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.bench.result.LinkResult;
import dev.airocbridge.bench.result.Load;
import dev.airocbridge.bench.result.Origin;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Report.Fact;
import dev.airocbridge.bench.result.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A run in words, as the terminal and the page both show it. */
public final class Facts {
    static final String EMULATED = "The boards are emulated: these figures come from a model, not from hardware.";
    static final String INTERRUPTED = "Interrupted: this is what had been measured.";

    private Facts() {}

    /** The settings in force, in one line. */
    public static String settings(Run run) {
        return settings(run.link(), run.link().packed(), run.line()) + links(run) + protocol(run);
    }

    /** The settings that were asked for, in one line. */
    static String asked(Run run) {
        return settings(
                        run.request().link(),
                        false,
                        run.line().withBaud(run.request().baud()))
                + links(run)
                + protocol(run);
    }

    private static String protocol(Run run) {
        Request request = run.request();
        return (request.protocol().equals(Request.USUAL_PROTOCOL) ? "" : ", " + request.protocol() + " protocol")
                + (request.rate() == null ? "" : ", paced at " + request.rate());
    }

    private static String links(Run run) {
        return run.links().isEmpty() ? "" : ", " + run.linkCount() + " links";
    }

    private static String settings(Link link, boolean packed, Line line) {
        List<String> parts = new ArrayList<>();
        parts.add(link.mode().toString());
        parts.add(link.size() + " B values" + (packed ? " (packed)" : ""));
        parts.add("MTU " + link.mtu());
        if (link.phy().isLe()) {
            parts.add(link.phy() + " PHY");
            parts.add(Figures.plain(link.intervalMs()) + " ms interval");
            parts.add(link.dataLength() + " B packets");
        } else {
            parts.add("BR/EDR (" + link.phy() + ")");
        }
        Channel channel = link.channel();
        parts.add(
                channel != null
                        ? "L2CAP on PSM " + channel.psm() + " with MPS " + channel.mps() + " and " + channel.credits()
                                + (channel.credits() == 1 ? " credit" : " credits")
                        : link.eatt() ? "EATT" : "ATT");
        parts.add(link.encrypted() ? "encrypted" : "plain");
        parts.add((line.h5() ? "H5" : "H4") + (line.baud() == 0 ? "" : " at " + line.baud() + " baud"));
        return String.join(", ", parts);
    }

    /** The boards and the machine, and what tells this result from others. */
    static List<Fact> setup(Report report) {
        Origin origin = report.origin();
        List<Fact> facts = new ArrayList<>();
        if (origin.label() != null) {
            facts.add(new Fact("Label", origin.label()));
        }
        facts.addAll(report.setup());
        String firmware = origin.boards().stream()
                .filter(board -> board.firmware() != null)
                .map(Facts::firmware)
                .collect(Collectors.joining("; "));
        if (!firmware.isEmpty()) {
            facts.add(new Fact("Firmware", firmware));
        }
        facts.add(new Fact("Tool", "airoc " + origin.toolVersion() + (origin.virtual() ? ", on a virtual clock" : "")));
        return facts;
    }

    private static String firmware(Origin.Board board) {
        return board.role()
                + (board.role().contains(" ") ? ": " : " ")
                + board.firmware()
                + (board.build() == null ? "" : " (build " + board.build() + ")")
                + (board.patch() == null ? "" : ", patch " + board.patch() + ", SHA-256 " + board.patchSha256());
    }

    /** A ping carries values only to time them, so its figures are in milliseconds. */
    static boolean isPing(Run run) {
        return run.link().mode() == Mode.PING;
    }

    /** Whether the thresholds and the baseline apply to this run. They do not to the trial runs of a tuning. */
    @SuppressWarnings("ReferenceEquality") // on a virtual clock a trial can equal the final run
    static boolean isJudgedBySpeed(Run run, Report report) {
        return report.tuned() == null || report.tuned().best() == run;
    }

    /** The one figure that stands for a run. */
    public static String headline(Run run) {
        Latency latency = run.latency();
        return isPing(run) && latency != null ? Figures.millis(latency.p50()) : Figures.kbps(run.goodputKbps());
    }

    /** The round trip that gives this goodput. */
    static double millisAt(double kbps, Run run) {
        return run.link().size() * Byte.SIZE / kbps;
    }

    /** Says which runs load on this machine has spoiled, if it has spoiled any. */
    static Optional<String> spoiled(List<Run> runs) {
        List<String> numbers = IntStream.range(0, runs.size())
                .filter(i -> runs.get(i).isSpoiled())
                .mapToObj(i -> String.valueOf(i + 1))
                .toList();
        String which = runs.size() == 1
                ? "the run"
                : numbers.size() + " of the " + runs.size() + " runs (" + String.join(", ", numbers) + ")";
        return numbers.isEmpty()
                ? Optional.empty()
                : Optional.of("Load on this machine spoiled " + which + ". Such figures understate the boards: measure"
                        + " again on a quiet machine.");
    }

    static List<Fact> of(Run run) {
        List<Fact> facts = new ArrayList<>();
        String time = ", over " + Figures.fixed(run.seconds(), 1) + " s" + (run.complete() ? "" : " (cut short)");
        facts.add(new Fact("Settings", settings(run)));
        if (!isPing(run)) {
            facts.add(new Fact("Goodput", share(run.goodputKbps(), run.limitKbps()) + time));
        }
        if (run.latency() != null || isPing(run)) {
            String times = run.latency() == null ? "none was completed" : latency(run.latency());
            facts.add(new Fact("Round trip", times + (isPing(run) ? time : "")));
        }
        for (Flow flow : run.flows()) {
            if (run.flows().size() > 1) {
                facts.add(new Fact(
                        "Direction",
                        flow.name() + ": "
                                + share(flow.goodputKbps(), flow.ceilings().limit())));
            }
            facts.add(new Fact(
                    "Values",
                    flow.tally() + "; longest gap "
                            + Figures.millis(flow.load().gaps().longestMs())));
            if (flow.farEnd() != null) {
                facts.add(new Fact("Far end", flow.farEnd().text()));
            }
            if (flow.jitter() != null) {
                facts.add(new Fact("Jitter", flow.jitter().toString()));
            }
            facts.add(
                    isPing(run)
                            ? new Fact(
                                    "At best", ceilings(flow.ceilings(), kbps -> Figures.millis(millisAt(kbps, run))))
                            : new Fact("Ceilings", ceilings(flow.ceilings(), Figures::kbps)));
            facts.add(new Fact("Measured", load(flow.load(), run)));
        }
        for (int i = 0; i < run.links().size(); i++) {
            facts.add(new Fact("Link " + (i + 1), link(run.links().get(i), run)));
        }
        if (run.links().size() > 1 && run.goodputKbps() > 0) {
            facts.add(new Fact("Fairness", fairness(run)));
        }
        Diagnosis diagnosis = run.weakest().diagnosis();
        facts.add(new Fact("Limited by", diagnosis.phrase() + ". " + diagnosis.reason()));
        diagnosis.advice().forEach(advice -> facts.add(new Fact("Try", advice)));
        run.notes().forEach(note -> facts.add(new Fact("Note", note)));
        return facts;
    }

    private static String link(LinkResult each, Run run) {
        Link link = each.link();
        return Figures.kbps(each.goodputKbps()) + " with " + each.peer() + "; " + each.tally() + "; longest gap "
                + Figures.millis(each.longestGapMs())
                + (each.stopped() ? "; it stopped" : "")
                + (link.equals(run.link()) ? "" : "; its own settings: " + settings(link, link.packed(), run.line()));
    }

    private static String fairness(Run run) {
        return Figures.fixed(run.fairness(), 3) + " by Jain's index, where 1 is equal shares. The slowest link had "
                + Figures.percent(run.slowestLinkKbps() / run.fastestLinkKbps()) + " of the fastest's goodput.";
    }

    private static String share(double kbps, double limit) {
        return Figures.kbps(kbps) + ", " + Figures.fixed(100 * kbps / limit, 1) + "% of the " + Figures.kbps(limit)
                + " limit";
    }

    private static String ceilings(Ceilings ceilings, DoubleFunction<String> figure) {
        return "air " + figure.apply(ceilings.air())
                + (Double.isFinite(ceilings.uart()) ? ", UART " + figure.apply(ceilings.uart()) : "")
                + (Double.isFinite(ceilings.credits()) ? ", credits " + figure.apply(ceilings.credits()) : "")
                + (Double.isFinite(ceilings.channel()) ? ", channel credits " + figure.apply(ceilings.channel()) : "");
    }

    /**
     * A warning if the tuned settings did clearly worse than the first ones. The search keeps only what measured
     * better, so its figures must have been noise.
     */
    static Optional<String> doubt(Report.Tuned tuned, Run first) {
        return !first.hasFaults() && tuned.best().goodputKbps() < 0.95 * first.goodputKbps()
                ? Optional.of("These settings did worse in the full run than the first ones, so the runs vary too much"
                        + " to choose by. Tune again with the machine and the air quiet.")
                : Optional.empty();
    }

    private static String load(Load load, Run run) {
        String uart = "UART busy " + Figures.percent(Math.min(1, load.uartBusyShare()))
                + (load.retransmissions() == 0 ? "" : ", " + load.retransmissions() + " H5 frames sent again");
        Load.Sender sender = load.sender();
        return sender == null || run.link().mode().isRoundTrip()
                ? uart
                : "credit round trip " + Figures.millis(sender.creditRoundTripMs()) + ", out of credits "
                        + Figures.percent(sender.noCreditShare()) + ", out of data "
                        + Figures.percent(sender.noDataShare()) + ", "
                        + (run.link().channel() == null
                                ? ""
                                : "out of channel credits " + Figures.percent(sender.channelWaitShare()) + ", ")
                        + uart;
    }

    private static String latency(Latency latency) {
        return "min " + Figures.fixed(latency.min(), 2) + ", median " + Figures.fixed(latency.p50(), 2) + ", 90% "
                + Figures.fixed(latency.p90(), 2) + ", 99% " + Figures.fixed(latency.p99(), 2) + ", 99.9% "
                + Figures.fixed(latency.p999(), 2) + ", max " + Figures.fixed(latency.max(), 2) + " ms, of "
                + latency.count();
    }
}

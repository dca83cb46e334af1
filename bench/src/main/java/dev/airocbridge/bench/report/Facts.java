package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Ceilings;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.bench.result.Load;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Report.Fact;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A run in words, as the terminal and the page both show it. */
public final class Facts {
    static final String EMULATED = "The boards are emulated: these figures come from a model, not from hardware.";
    static final String INTERRUPTED = "Interrupted: this is what had been measured.";

    private Facts() {}

    /** The settings in force, in one line. */
    public static String settings(Run run) {
        Link link = run.link();
        List<String> parts = new ArrayList<>();
        parts.add(link.mode().toString());
        parts.add(link.size() + " B values" + (link.packed() ? " (packed)" : ""));
        parts.add("MTU " + link.mtu());
        if (link.phy().isLe()) {
            parts.add(link.phy() + " PHY");
            parts.add(Figures.plain(link.intervalMs()) + " ms interval");
            parts.add(link.dataLength() + " B packets");
        } else {
            parts.add("BR/EDR (" + link.phy() + ")");
        }
        parts.add(link.eatt() ? "EATT" : "ATT");
        parts.add(link.encrypted() ? "encrypted" : "plain");
        parts.add((run.line().h5() ? "H5" : "H4")
                + (run.line().baud() == 0 ? "" : " at " + run.line().baud() + " baud"));
        return String.join(", ", parts);
    }

    static List<Fact> of(Run run) {
        List<Fact> facts = new ArrayList<>();
        facts.add(new Fact("Settings", settings(run)));
        facts.add(new Fact(
                "Goodput",
                share(run.goodputKbps(), run.limitKbps()) + ", over " + Figures.fixed(run.seconds(), 1) + " s"
                        + (run.complete() ? "" : " (cut short)")));
        if (run.latency() != null) {
            facts.add(new Fact("Round trip", latency(run.latency())));
        }
        for (Flow flow : run.flows()) {
            if (run.flows().size() > 1) {
                facts.add(new Fact(
                        "Direction",
                        flow.name() + ": "
                                + share(flow.goodputKbps(), flow.ceilings().limit())));
            }
            facts.add(new Fact("Values", flow.tally().toString()));
            facts.add(new Fact("Ceilings", ceilings(flow.ceilings())));
            facts.add(new Fact("Measured", load(flow.load())));
        }
        Flow weakest = run.weakest();
        facts.add(new Fact(
                "Limited by",
                run.limitedBy().phrase() + ". " + weakest.diagnosis().reason()));
        weakest.diagnosis().advice().forEach(advice -> facts.add(new Fact("Try", advice)));
        run.notes().forEach(note -> facts.add(new Fact("Note", note)));
        return facts;
    }

    private static String share(double kbps, double limit) {
        return Figures.kbps(kbps) + ", " + Figures.fixed(100 * kbps / limit, 1) + "% of the " + Figures.kbps(limit)
                + " limit";
    }

    private static String ceilings(Ceilings ceilings) {
        return "air " + Figures.kbps(ceilings.air()) + ceiling("UART", ceilings.uart())
                + ceiling("credits", ceilings.credits());
    }

    private static String ceiling(String name, double kbps) {
        return Double.isFinite(kbps) ? ", " + name + " " + Figures.kbps(kbps) : "";
    }

    /** The search keeps only what measured better, so a clear loss in the end means that its figures were noise. */
    static Optional<String> doubt(Report.Tuned tuned, Run first) {
        return !first.hasFaults() && tuned.best().goodputKbps() < 0.95 * first.goodputKbps()
                ? Optional.of("These settings did worse in the full run than the first ones, so the runs vary too much"
                        + " to choose by. Tune again with the machine and the air quiet.")
                : Optional.empty();
    }

    private static String load(Load load) {
        String uart = "UART busy " + Figures.percent(Math.min(1, load.uartBusyShare()))
                + (load.retransmissions() == 0 ? "" : ", " + load.retransmissions() + " H5 frames sent again");
        Load.Sender sender = load.sender();
        return sender == null
                ? uart
                : "credit round trip " + Figures.millis(sender.creditRoundTripMs()) + ", out of credits "
                        + Figures.percent(sender.noCreditShare()) + ", out of data "
                        + Figures.percent(sender.noDataShare()) + ", " + uart;
    }

    private static String latency(Latency latency) {
        return "min " + Figures.fixed(latency.min(), 2) + ", median " + Figures.fixed(latency.p50(), 2) + ", 90% "
                + Figures.fixed(latency.p90(), 2) + ", 99% " + Figures.fixed(latency.p99(), 2) + ", 99.9% "
                + Figures.fixed(latency.p999(), 2) + ", max " + Figures.fixed(latency.max(), 2) + " ms, of "
                + latency.count();
    }

    /** A heading row, then a row for each run. */
    static List<List<String>> table(List<Run> runs) {
        boolean timed = runs.stream().anyMatch(run -> run.latency() != null);
        List<List<String>> rows = new ArrayList<>();
        rows.add(new ArrayList<>(List.of(
                "Run", "Mode", "Size", "MTU", "PHY", "Interval", "Baud", "kbps", "Limit", "Share", "Faults", "Cause")));
        if (timed) {
            rows.get(0).addAll(List.of("Median ms", "99% ms"));
        }
        for (Run run : runs) {
            Link link = run.link();
            Tally.Faults faults = run.tally().faults();
            List<String> row = new ArrayList<>(List.of(
                    String.valueOf(rows.size()),
                    link.mode().toString(),
                    String.valueOf(link.size()),
                    String.valueOf(link.mtu()),
                    link.phy().toString(),
                    link.phy().isLe() ? Figures.plain(link.intervalMs()) : "-",
                    run.line().baud() == 0 ? "-" : String.valueOf(run.line().baud()),
                    Figures.fixed(run.goodputKbps(), 1),
                    Figures.fixed(run.limitKbps(), 1),
                    Figures.percent(run.shareOfLimit()),
                    faults == null ? "unchecked" : String.valueOf(faults.total()),
                    run.limitedBy().toString()));
            Latency latency = run.latency();
            if (timed) {
                row.add(latency == null ? "-" : Figures.fixed(latency.p50(), 2));
                row.add(latency == null ? "-" : Figures.fixed(latency.p99(), 2));
            }
            rows.add(row);
        }
        return rows;
    }
}

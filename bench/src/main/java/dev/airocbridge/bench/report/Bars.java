package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Ceilings;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.result.Cause;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Judgement;
import dev.airocbridge.bench.result.LinkResult;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The page's bar charts. */
final class Bars {
    /** A ceiling that is no more than this far above the goodput has been reached. */
    private static final double REACHED = 1.1;

    private final Markup page;

    Bars(Markup page) {
        this.page = page;
    }

    void ceilings(Flow flow) {
        Ceilings ceilings = flow.ceilings();
        double full = DoubleStream.of(
                        ceilings.air(), ceilings.uart(), ceilings.credits(), ceilings.channel(), flow.goodputKbps())
                .filter(Double::isFinite)
                .max()
                .orElseThrow();
        page.add("<figure><figcaption>Ceilings for {}</figcaption><div class=\"bars\">", flow.name());
        bar("Measured", flow.goodputKbps() / full, "measured", Figures.kbps(flow.goodputKbps()));
        boolean anyBinds = ceiling("Air", Cause.AIR, ceilings.air(), flow, full);
        anyBinds |= ceiling("UART", Cause.UART, ceilings.uart(), flow, full);
        anyBinds |= ceiling("Credits", Cause.CREDITS, ceilings.credits(), flow, full);
        if (Double.isFinite(ceilings.channel())) {
            anyBinds |= ceiling(
                    "Channel",
                    flow.load().sender() == null ? Cause.OWN_CHANNEL : Cause.PEER,
                    ceilings.channel(),
                    flow,
                    full);
        }
        page.add("</div><p class=\"legend\"><span>");
        page.add(anyBinds ? "<i class=\"binds\"></i>the one that binds" : "none of them was reached");
        page.add("</span></p></figure>\n");
    }

    private boolean ceiling(String name, Cause cause, double kbps, Flow flow, double full) {
        boolean binds = flow.diagnosis().cause() == cause && kbps <= REACHED * flow.goodputKbps();
        bar(name, kbps / full, binds ? "binds" : "", Figures.kbps(kbps));
        return binds;
    }

    /** A bar for each of several links, and one for an equal share of the limit. */
    void links(Run run) {
        double equal = run.limitKbps() / run.linkCount();
        double full = Math.max(equal, run.fastestLinkKbps());
        page.add("<figure><figcaption>Goodput of each link</figcaption><div class=\"bars\">");
        for (int i = 0; i < run.links().size(); i++) {
            LinkResult link = run.links().get(i);
            Tally.Faults faults = link.tally().faults();
            boolean failed = link.stopped() || (faults != null && faults.any());
            bar(
                    "Link " + (i + 1),
                    link.goodputKbps() / full,
                    failed ? "failed" : "measured",
                    Figures.kbps(link.goodputKbps()));
        }
        bar("Limit / " + run.linkCount(), equal / full, "", Figures.kbps(equal));
        page.add("</div></figure>\n");
    }

    /** A pair of bars for each run, and a chart for each unit. */
    void comparison(Report report) {
        for (String unit : List.of("kbps", "ms")) {
            int[] runs = IntStream.range(0, report.runs().size())
                    .filter(i -> report.judgement(i).comparison() != null
                            && deciding(report, i).unit().equals(unit))
                    .toArray();
            if (runs.length > 0) {
                comparison(report, runs);
            }
        }
    }

    private void comparison(Report report, int[] runs) {
        double full = IntStream.of(runs)
                .mapToObj(i -> deciding(report, i))
                .mapToDouble(measure -> Math.max(measure.old(), measure.now()))
                .max()
                .orElseThrow();
        page.add(
                "<figure><figcaption>The {} against the baseline</figcaption>",
                deciding(report, runs[0]).name());
        page.add("<div class=\"bars pairs\">");
        for (int i : runs) {
            Judgement.Measure measure = deciding(report, i);
            bar("Run " + (i + 1), measure.old() / full, "", Tables.figure(measure.old(), measure));
            bar(
                    Tables.change(measure),
                    measure.now() / full,
                    report.judgement(i).failures().isEmpty() ? "measured" : "failed",
                    Tables.figure(measure.now(), measure));
        }
        page.add("</div><p class=\"legend\"><span><i class=\"old\"></i>old</span><span><i class=\"s0\"></i>new</span>");
        page.add("<span><i class=\"failed\"></i>new, failed</span></p></figure>\n");
    }

    private static Judgement.Measure deciding(Report report, int run) {
        return Objects.requireNonNull(report.judgement(run).comparison())
                .measures()
                .get(0);
    }

    private void bar(String name, double share, String kind, String figure) {
        page.add(
                "<span>{}</span><div><div class=\"{}\" style=\"width:{}%\"></div></div><span>{}</span>",
                name, kind, Math.min(100, 100 * share), figure);
    }
}

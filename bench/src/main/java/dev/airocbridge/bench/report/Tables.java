package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.result.Cause;
import dev.airocbridge.bench.result.Judgement;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import java.util.ArrayList;
import java.util.List;

/** The tables that the terminal and the page both show. Each is a heading row, and then the others. */
final class Tables {
    private static final String NOTHING = "-";

    private Tables() {}

    /** A row for each run. */
    static List<List<String>> runs(List<Run> runs) {
        boolean rates = !runs.stream().allMatch(Facts::isPing);
        boolean timed = runs.stream().anyMatch(run -> run.latency() != null);
        List<String> heading = new ArrayList<>(List.of("Run", "Mode", "Size", "MTU", "PHY", "Interval", "Baud"));
        heading.addAll(rates ? List.of("kbps", "Limit") : List.of());
        heading.addAll(timed ? List.of("Median ms", "99% ms") : List.of());
        boolean shared = runs.stream().anyMatch(run -> !run.links().isEmpty());
        heading.addAll(shared ? List.of("Slowest link", "Fairness") : List.of());
        heading.addAll(List.of("Share", "Gap ms", "Faults", "Cause"));
        List<List<String>> rows = new ArrayList<>(List.of(heading));
        for (Run run : runs) {
            List<String> row = settings(rows.size(), run);
            if (rates) {
                row.add(Facts.isPing(run) ? NOTHING : Figures.fixed(run.goodputKbps(), 1));
                row.add(Facts.isPing(run) ? NOTHING : Figures.fixed(run.limitKbps(), 1));
            }
            Latency latency = run.latency();
            if (timed) {
                row.add(latency == null ? NOTHING : Figures.fixed(latency.p50(), 2));
                row.add(latency == null ? NOTHING : Figures.fixed(latency.p99(), 2));
            }
            if (shared) {
                row.add(Figures.fixed(run.slowestLinkKbps(), 1));
                row.add(run.goodputKbps() > 0 ? Figures.fixed(run.fairness(), 3) : NOTHING);
            }
            Tally.Faults faults = run.tally().faults();
            Cause other = run.weakest().diagnosis().otherCause();
            row.addAll(List.of(
                    Figures.percent(run.shareOfLimit()),
                    Figures.fixed(run.longestGapMs(), 0),
                    faults == null ? "unchecked" : String.valueOf(faults.total()),
                    run.limitedBy() + (other == null ? "" : " or " + other)));
            rows.add(row);
        }
        return rows;
    }

    private static List<String> settings(int number, Run run) {
        Link link = run.link();
        return new ArrayList<>(List.of(
                String.valueOf(number),
                link.mode().toString(),
                String.valueOf(link.size()),
                String.valueOf(link.mtu()),
                link.phy().toString(),
                link.phy().isLe() ? Figures.plain(link.intervalMs()) : NOTHING,
                run.line().baud() == 0 ? NOTHING : String.valueOf(run.line().baud())));
    }

    /** A row for each figure that was compared with the baseline's, and for each run that could not be. */
    static List<List<String>> comparison(Report report) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("Run", "Figure", "Old", "New", "Change", "Settings that differ"));
        for (int i = 0; i < report.runs().size(); i++) {
            Run run = report.runs().get(i);
            String number = String.valueOf(i + 1);
            Judgement.Comparison comparison = report.judgement(i).comparison();
            if (comparison != null) {
                String differences =
                        comparison.differences().isEmpty() ? "none" : String.join(", ", comparison.differences());
                for (Judgement.Measure measure : comparison.measures()) {
                    rows.add(List.of(
                            number,
                            measure.name(),
                            figure(measure.old(), measure),
                            figure(measure.now(), measure),
                            change(measure),
                            differences));
                    differences = "";
                }
            } else if (Facts.isJudgedBySpeed(run, report)) {
                rows.add(List.of(number, NOTHING, NOTHING, Facts.headline(run), NOTHING, "no run to compare with"));
            }
        }
        return rows;
    }

    static String figure(double value, Judgement.Measure measure) {
        return measure.unit().equals("ms") ? Figures.millis(value) : Figures.kbps(value);
    }

    static String change(Judgement.Measure measure) {
        double percent = Math.round(1000 * measure.change()) / 10.0;
        return (percent > 0 ? "+" : "") + Figures.fixed(percent, 1) + "%";
    }
}

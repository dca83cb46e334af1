package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Gaps;
import dev.airocbridge.bench.result.Judgement;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.bench.result.LinkResult;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What makes a result bad: a lost, repeated, reordered or damaged value, a stream that never flowed or that stopped, or
 * a figure past one of the user's thresholds.
 *
 * @param minKbps 0 for no floor
 * @param maxGapMs infinity for no limit
 * @param maxP99Ms infinity for no limit; it applies to runs of round trips
 */
public record Criteria(double minKbps, @Nullable Baseline baseline, double maxGapMs, double maxP99Ms) {
    public Criteria(double minKbps, @Nullable Baseline baseline) {
        this(minKbps, baseline, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    /** The report with its failures added. Of a tuning's runs, only the best has to be fast. */
    public Report judge(Report report) {
        List<String> failures = new ArrayList<>();
        List<Judgement> judgements = new ArrayList<>();
        for (Run run : report.runs()) {
            Judgement judgement = judge(run, report);
            judgements.add(judgement);
            String name = report.runs().size() == 1 ? "The run " : "Run " + judgements.size() + " ";
            judgement.failures().forEach(fault -> failures.add(name + fault + "."));
        }
        failures.addAll(report.failures());
        if (report.runs().isEmpty() && failures.isEmpty()) {
            failures.add("Nothing was measured.");
        }
        return report.judged(
                List.copyOf(failures),
                List.copyOf(judgements),
                baseline == null ? List.of() : baseline.describe(report));
    }

    private Judgement judge(Run run, Report report) {
        List<String> faults = integrity(run);
        if (!Facts.isJudgedBySpeed(run, report)) {
            return new Judgement(faults, null);
        }
        faults.addAll(thresholds(run));
        if (baseline == null) {
            return new Judgement(faults, null);
        }
        Judgement compared = baseline.judge(run, report);
        faults.addAll(compared.failures());
        return new Judgement(faults, compared.comparison());
    }

    private static List<String> integrity(Run run) {
        List<String> faults = new ArrayList<>();
        for (Flow flow : run.flows()) {
            Tally.Faults found = flow.tally().faults();
            Gaps gaps = flow.load().gaps();
            if (found != null && found.any()) {
                faults.add("had faulty " + flow.name() + ": " + found);
            }
            if (flow.farEnd() != null && flow.farEnd().failed()) {
                faults.add("was not confirmed: " + flow.farEnd().text());
            }
            if (gaps.endedInSilence()) {
                faults.add("ended in a silence: it carried no " + flow.name() + " for the last "
                        + Figures.fixed(gaps.endingMs() / 1000, 1) + " s, because of "
                        + flow.diagnosis().phrase());
            } else if (flow.goodputKbps() == 0 && run.complete()) {
                faults.add("carried no " + flow.name());
            }
        }
        for (int i = 0; i < run.links().size(); i++) {
            LinkResult link = run.links().get(i);
            Tally.Faults found = link.tally().faults();
            String where = " on link " + (i + 1) + ", with " + link.peer();
            if (found != null && found.any()) {
                faults.add("had faulty values" + where + ": " + found);
            }
            if (link.stopped() || (link.goodputKbps() == 0 && run.complete())) {
                faults.add((link.stopped() ? "stopped" : "carried nothing") + where);
            }
        }
        return faults;
    }

    private List<String> thresholds(Run run) {
        List<String> faults = new ArrayList<>();
        if (run.goodputKbps() < minKbps) {
            faults.add("reached " + Figures.kbps(run.goodputKbps()) + ", below --min-kbps " + Figures.plain(minKbps));
        }
        if (run.longestGapMs() > maxGapMs) {
            faults.add("had a gap of " + Figures.millis(run.longestGapMs()) + ", above --max-gap-ms "
                    + Figures.plain(maxGapMs));
        }
        Latency latency = run.latency();
        if (latency != null && latency.p99() > maxP99Ms) {
            faults.add("took " + Figures.millis(latency.p99()) + " for 99% of its round trips, above --max-p99-ms "
                    + Figures.plain(maxP99Ms));
        } else if (latency == null && run.link().mode().isRoundTrip() && Double.isFinite(maxP99Ms)) {
            faults.add("timed no round trip, so --max-p99-ms could not be checked");
        }
        return faults;
    }
}

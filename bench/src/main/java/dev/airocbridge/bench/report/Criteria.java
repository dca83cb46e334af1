package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What makes a result bad: a value gone wrong, a stream that never flowed, or a goodput below the user's floor.
 *
 * @param minKbps 0 for no floor
 */
public record Criteria(double minKbps, @Nullable Baseline baseline) {
    /** The report with its failures added. Of a tuning's runs, only the best has to be fast. */
    public Report judge(Report report) {
        List<String> failures = new ArrayList<>();
        Report.Tuned tuned = report.tuned();
        for (int i = 0; i < report.runs().size(); i++) {
            Run run = report.runs().get(i);
            String name = report.runs().size() == 1 ? "The run " : "Run " + (i + 1) + " ";
            List<String> faults = integrity(run);
            if (tuned == null || tuned.best().equals(run)) {
                faults.addAll(speed(run, report.emulated()));
            }
            faults.forEach(fault -> failures.add(name + fault + "."));
        }
        failures.addAll(report.failures());
        if (report.runs().isEmpty() && failures.isEmpty()) {
            failures.add("Nothing was measured.");
        }
        return new Report(
                report.started(),
                report.emulated(),
                report.setup(),
                report.runs(),
                tuned,
                report.interrupted(),
                List.copyOf(failures));
    }

    private static List<String> integrity(Run run) {
        List<String> faults = new ArrayList<>();
        for (Flow flow : run.flows()) {
            Tally.Faults found = flow.tally().faults();
            if (found != null && found.any()) {
                faults.add("had faulty " + flow.name() + ": " + found);
            } else if (flow.goodputKbps() == 0 && run.complete()) {
                faults.add("carried no " + flow.name());
            }
        }
        return faults;
    }

    private List<String> speed(Run run, boolean emulated) {
        List<String> faults = new ArrayList<>();
        if (run.goodputKbps() < minKbps) {
            faults.add("reached " + Figures.kbps(run.goodputKbps()) + ", below --min-kbps " + Figures.plain(minKbps));
        }
        if (baseline != null) {
            baseline.judge(run, emulated).ifPresent(faults::add);
        }
        return faults;
    }
}

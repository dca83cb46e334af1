package dev.airocbridge.bench.report;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Judgement;
import dev.airocbridge.bench.result.Judgement.Measure;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Report.Fact;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.hci.error.BadFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An earlier JSON result, against which runs are judged. They are matched by what was asked for: a run whose PHY fell
 * back is compared with the one that had the PHY, and so fails.
 */
public final class Baseline {
    private static final List<String> MATCHED = EarlierRun.SETTINGS.subList(0, EarlierRun.MATCHED);
    private static final List<String> FACTS_COMPARED = List.of("Label", "Firmware", "Tool");

    private static final String SLOWEST_LINK = "slowest_link_kbps";

    private final BaselineFile file;
    private final List<EarlierRun> usableRuns;
    private final double tolerance;

    private Baseline(BaselineFile file, double tolerance) {
        this.file = file;
        this.usableRuns = file.runs.stream().filter(EarlierRun::isUsable).toList();
        this.tolerance = tolerance;
    }

    /**
     * Reads a result of {@code airoc bench --json}.
     *
     * @param tolerance the share by which goodput may fall, or a ping's round trip rise
     * @throws BadFileException if this is not a result that can be compared with
     */
    public static Baseline read(Path file, double tolerance) {
        return new Baseline(BaselineFile.read(file), tolerance);
    }

    /** Says which result this is, and what was different about its set-up. */
    List<Fact> describe(Report now) {
        List<Fact> facts = new ArrayList<>();
        JsonNode started = file.top.path("started");
        facts.add(new Fact("Baseline", file.path + (started.isTextual() ? ", of " + started.asText() : "")));
        List<Fact> setup = Facts.setup(now);
        for (String name : FACTS_COMPARED) {
            String key = name.toLowerCase(Locale.ROOT);
            JsonNode old = file.top.path("setup").path(key);
            if (old.isTextual() && !setup.contains(new Fact(name, old.asText()))) {
                facts.add(new Fact("It had", key + ": " + old.asText()));
            }
        }
        long slowed = usableRuns.stream().filter(EarlierRun::limitedByHost).count();
        if (slowed > 0) {
            facts.add(new Fact(
                    "Note",
                    "The host limited " + slowed + " of its " + usableRuns.size()
                            + " runs, so a slower firmware could pass. Record it again on a quiet machine."));
        }
        return facts;
    }

    /** Compares a run with the baseline. A run with nothing to compare with fails, since it was not checked. */
    Judgement judge(Run run, Report report) {
        if (report.emulated() != file.top.path("emulated").asBoolean()) {
            return failed("cannot be compared: only one of it and the baseline is emulated");
        }
        List<String> asked = EarlierRun.settings(JsonReport.asked(run));
        List<String> inForce = EarlierRun.settings(JsonReport.inForce(run));
        List<EarlierRun> earlier = report.tuned() == null ? matching(run, asked, inForce) : best(run, asked);
        if (earlier.isEmpty()) {
            return failed("has no run with its settings in the baseline, or none that finished and carried data ("
                    + Facts.asked(run) + ")");
        }
        List<Measure> measures = measures(run, earlier);
        Measure deciding = measures.get(0);
        boolean lowerIsBetter = deciding.unit().equals("ms");
        double worse = lowerIsBetter ? deciding.change() : -deciding.change();
        String by = ", " + Figures.fixed(100 * worse, 1) + "% ";
        String failure = lowerIsBetter
                ? "took " + Figures.millis(deciding.now()) + " a round trip" + by + "above the baseline's "
                        + Figures.millis(deciding.old())
                : "reached " + Figures.kbps(deciding.now()) + by + "below the baseline's "
                        + Figures.kbps(deciding.old());
        List<String> failures = worse > tolerance
                ? List.of(failure)
                : report.tuned() == null ? fallbacks(run, earlier.get(0), asked, inForce) : List.of();
        return new Judgement(
                failures.isEmpty() ? starved(measures) : failures,
                new Judgement.Comparison(measures, differences(earlier.get(0).inForce(), inForce)));
    }

    /** A setting that was granted then and is not now fails at any speed, as a slow baseline or a ping would hide it. */
    private static List<String> fallbacks(Run run, EarlierRun old, List<String> asked, List<String> inForce) {
        return IntStream.range(0, EarlierRun.MATCHED)
                .filter(i -> !wasLeftOpen(MATCHED.get(i), run.asked()))
                .filter(i -> old.inForce().get(i).equals(asked.get(i))
                        && !inForce.get(i).equals(asked.get(i)))
                .mapToObj(i -> "got " + MATCHED.get(i) + " " + inForce.get(i) + ", where the baseline got the "
                        + asked.get(i) + " that was asked for")
                .toList();
    }

    /** The other links take up what one link leaves, so the sum would hide a peer that has become slow. */
    private List<String> starved(List<Measure> measures) {
        return measures.stream()
                .filter(each -> each.key().equals(SLOWEST_LINK) && -each.change() > tolerance)
                .map(each -> "reached " + Figures.kbps(each.now()) + " on its slowest link, "
                        + Figures.fixed(-100 * each.change(), 1) + "% below the baseline's " + Figures.kbps(each.old()))
                .toList();
    }

    private static Judgement failed(String failure) {
        return new Judgement(List.of(failure), null);
    }

    /**
     * The baseline's runs that asked for the same settings. A result without the {@code asked} key shows only what was
     * in force, which a chip or a peer may have chosen. So if nothing matches exactly, a setting that was left open
     * here may match by its value in force.
     */
    private List<EarlierRun> matching(Run run, List<String> asked, List<String> inForce) {
        List<EarlierRun> exact = usableRuns.stream()
                .filter(old -> MATCHED.stream().allMatch(key -> old.askedFor(key, asked)))
                .toList();
        return !exact.isEmpty()
                ? exact
                : usableRuns.stream()
                        .filter(old -> !old.askedIsKnown())
                        .filter(old -> MATCHED.stream()
                                .allMatch(key -> old.askedFor(key, asked)
                                        || (wasLeftOpen(key, run.asked()) && old.askedFor(key, inForce))))
                        .toList();
    }

    private static boolean wasLeftOpen(String key, Settings settings) {
        return switch (key) {
            case "size" -> settings.size() == Settings.AUTOMATIC;
            case "mtu" -> settings.mtu() == Settings.AUTOMATIC;
            case "interval_ms" -> settings.intervalMs() == Settings.AUTOMATIC;
            case "baud" -> settings.baud() == Settings.AUTOMATIC;
            case "encrypted" -> true; // a peer may demand it
            default -> false;
        };
    }

    /**
     * The baseline's best run, whatever it asked for. A tuning is compared with that, since it avoids broken settings.
     */
    private List<EarlierRun> best(Run run, List<String> asked) {
        int tuned = file.top.path("tuned").path("run_index").asInt(-1);
        Stream<EarlierRun> candidates =
                tuned >= 0 && tuned < file.runs.size() ? Stream.of(file.runs.get(tuned)) : file.runs.stream();
        return candidates
                .filter(EarlierRun::isUsable)
                .filter(old -> Stream.of("mode", "transport", "eatt", "l2cap", "link_count", "protocol", "rate")
                        .allMatch(key -> old.askedFor(key, asked)))
                .filter(old -> run.asked().size() == Settings.AUTOMATIC || old.askedFor("size", asked))
                .max(Comparator.comparingDouble(EarlierRun::kbps))
                .stream()
                .toList();
    }

    private static List<Measure> measures(Run run, List<EarlierRun> earlier) {
        List<Measure> measures = new ArrayList<>();
        Latency latency = run.latency();
        double oldMean = mean(earlier, EarlierRun::meanMs);
        double oldP99 = mean(earlier, EarlierRun::p99Ms);
        if (run.link().mode() == Mode.PING && latency != null && oldMean > 0) {
            measures.add(new Measure("latency_mean_ms", "mean round trip", "ms", oldMean, latency.mean()));
        } else {
            measures.add(
                    new Measure("goodput_kbps", "goodput", "kbps", mean(earlier, EarlierRun::kbps), run.goodputKbps()));
        }
        double oldSlowest = mean(earlier, EarlierRun::slowestLinkKbps);
        if (!run.links().isEmpty() && oldSlowest > 0) {
            measures.add(new Measure(SLOWEST_LINK, "slowest link", "kbps", oldSlowest, run.slowestLinkKbps()));
        }
        if (latency != null && oldP99 > 0) {
            measures.add(new Measure("latency_p99_ms", "99% round trip", "ms", oldP99, latency.p99()));
        }
        // A baseline has three decimals, so round alike: a run must not differ from its own saved result.
        measures.replaceAll(each ->
                new Measure(each.key(), each.name(), each.unit(), each.old(), Math.round(each.now() * 1000) / 1000.0));
        return measures;
    }

    private static double mean(List<EarlierRun> runs, ToDoubleFunction<EarlierRun> figure) {
        return runs.stream().mapToDouble(figure).average().orElseThrow();
    }

    private static List<String> differences(List<String> old, List<String> now) {
        List<String> differences = new ArrayList<>();
        for (int i = 0; i < old.size(); i++) {
            if (!old.get(i).equals(now.get(i))) {
                differences.add(EarlierRun.SETTINGS.get(i) + " " + old.get(i) + " -> " + now.get(i));
            }
        }
        return differences;
    }
}

package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.report.Chart.Point;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.bench.result.Run;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Turns runs into charts. */
final class Charts {
    private static final int MOST_SERIES = 8;

    private Charts() {}

    static Chart timeline(Run run) {
        Chart chart = new Chart("Goodput over time", "Seconds", "kbps", 0, run.seconds());
        chart.roundTicks();
        for (Flow flow : run.flows()) {
            double limit = flow.ceilings().limit();
            chart.add(
                    flow.name(),
                    flow.timeline().stream()
                            .map(sample -> new Point(sample.seconds(), sample.kbps(), Figures.kbps(sample.kbps())))
                            .toList(),
                    List.of(new Point(0, limit, ""), new Point(run.seconds(), limit, "")));
        }
        return chart;
    }

    /** Each further nine of the percentile takes the same width, which shows the tail. */
    static Chart latency(Latency latency) {
        List<Point> points = latency.distribution().stream()
                .map(point -> new Point(
                        -Math.log10(1 - point.percentile() / 100),
                        point.millis(),
                        Figures.fixed(point.percentile(), 2) + "%: " + Figures.millis(point.millis())))
                .toList();
        double nines = Math.max(1, points.get(points.size() - 1).x());
        Chart chart = new Chart("Round-trip time by percentile", "Percentile", "ms", 0, nines);
        chart.tick(0, "0");
        chart.tick(Math.log10(2), "50");
        for (int i = 1; i <= nines; i++) {
            chart.tick(i, Figures.fixed(100 - Math.pow(10, 2 - i), Math.max(0, i - 2)));
        }
        chart.add(latency.count() + " round trips", points, List.of());
        return chart;
    }

    /** For each setting that varies, a line for each combination of the others. */
    static List<Chart> sweeps(List<Run> runs) {
        List<Axis> axes = Axis.varying(runs);
        List<Chart> charts = new ArrayList<>();
        for (Axis axis : axes) {
            Map<String, List<Run>> groups = runs.stream()
                    .collect(Collectors.groupingBy(
                            run -> axes.stream()
                                    .filter(other -> other != axis)
                                    .map(other -> other.label(run))
                                    .collect(Collectors.joining(", ")),
                            LinkedHashMap::new,
                            Collectors.toList()));
            List<Map.Entry<String, List<Run>>> lines = groups.entrySet().stream()
                    .filter(group -> group.getValue().stream()
                                    .map(axis::value)
                                    .distinct()
                                    .count()
                            > 1)
                    .toList();
            for (int from = 0; from < lines.size(); from += MOST_SERIES) {
                charts.add(sweep(axis, lines.subList(from, Math.min(lines.size(), from + MOST_SERIES))));
            }
        }
        return charts;
    }

    private static Chart sweep(Axis axis, List<Map.Entry<String, List<Run>>> lines) {
        List<String> values = lines.stream()
                .flatMap(line -> line.getValue().stream())
                .map(axis::value)
                .distinct()
                .sorted(Comparator.comparingDouble(value -> axis.isNumeric() ? Double.parseDouble(value) : 0))
                .toList();
        Chart chart = new Chart("Goodput by " + axis.noun, axis.title, "kbps", -0.4, values.size() - 0.6);
        for (int i = 0; i < values.size(); i++) {
            chart.tick(i, values.get(i));
        }
        for (Map.Entry<String, List<Run>> line : lines) {
            chart.add(
                    line.getKey().isEmpty() ? "measured" : line.getKey(),
                    points(line.getValue(), axis, values, Run::goodputKbps),
                    points(line.getValue(), axis, values, Run::limitKbps));
        }
        return chart;
    }

    private static List<Point> points(List<Run> runs, Axis axis, List<String> values, ToDoubleFunction<Run> kbps) {
        return runs.stream()
                .map(run -> new Point(
                        values.indexOf(axis.value(run)),
                        kbps.applyAsDouble(run),
                        Figures.kbps(run.goodputKbps()) + ", limited by "
                                + run.limitedBy().phrase()))
                .sorted(Comparator.comparingDouble(Point::x))
                .toList();
    }
}

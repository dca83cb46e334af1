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
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Turns runs into charts. */
final class Charts {
    private static final int MOST_SERIES = 8;

    private static final Quantity GOODPUT =
            new Quantity("Goodput", "kbps", "measured", Run::goodputKbps, "limit", Run::limitKbps);
    private static final Quantity ROUND_TRIP = new Quantity(
            "Round trip",
            "ms",
            "median",
            run -> Objects.requireNonNull(run.latency()).p50(),
            "99%",
            run -> Objects.requireNonNull(run.latency()).p99());

    /** What a sweep's chart shows, as a solid line and a dashed one. */
    private record Quantity(
            String name,
            String unit,
            String solidName,
            ToDoubleFunction<Run> solid,
            String dashedName,
            ToDoubleFunction<Run> dashed) {}

    private Charts() {}

    static Chart timeline(Run run) {
        boolean ping = Facts.isPing(run);
        Chart chart = ping
                ? new Chart("Mean round trip over time", "Seconds", "ms", "least", 0, run.seconds())
                : new Chart("Goodput over time", "Seconds", "kbps", "limit", 0, run.seconds());
        chart.roundTicks();
        DoubleUnaryOperator figure = kbps -> ping ? Facts.millisAt(kbps, run) : kbps;
        for (Flow flow : run.flows()) {
            double limit = figure.applyAsDouble(flow.ceilings().limit());
            List<Point> points = new ArrayList<>();
            for (Flow.Sample sample : flow.timeline()) {
                double y = figure.applyAsDouble(sample.kbps());
                if (Double.isFinite(y)) {
                    points.add(new Point(sample.seconds(), y, ping ? Figures.millis(y) : Figures.kbps(y)));
                }
            }
            chart.add(flow.name(), points, List.of(new Point(0, limit, ""), new Point(run.seconds(), limit, "")));
        }
        return chart;
    }

    /** The goodput of each of several links over time. */
    static List<Chart> links(Run run) {
        List<Chart> charts = new ArrayList<>();
        for (int i = 0; i < run.links().size(); i++) {
            if (i % MOST_SERIES == 0) {
                Chart chart = new Chart("Each link over time", "Seconds", "kbps", "", 0, run.seconds());
                chart.roundTicks();
                charts.add(chart);
            }
            List<Point> points = run.links().get(i).timeline().stream()
                    .map(sample -> new Point(sample.seconds(), sample.kbps(), Figures.kbps(sample.kbps())))
                    .toList();
            charts.get(charts.size() - 1).add("link " + (i + 1), points, List.of());
        }
        return charts;
    }

    /** Round-trip time by percentile. The axis is logarithmic (90, 99, 99.9), which shows the tail. */
    static Chart latency(Latency latency) {
        List<Point> points = latency.distribution().stream()
                .map(point -> new Point(
                        -Math.log10(1 - point.percentile() / 100),
                        point.millis(),
                        Figures.fixed(point.percentile(), 2) + "%: " + Figures.millis(point.millis())))
                .toList();
        double nines = Math.max(1, points.get(points.size() - 1).x());
        Chart chart = new Chart("Round-trip time by percentile", "Percentile", "ms", "", 0, nines);
        chart.tick(0, "0");
        chart.tick(Math.log10(2), "50");
        for (int i = 1; i <= nines; i++) {
            chart.tick(i, Figures.fixed(100 - Math.pow(10, 2 - i), Math.max(0, i - 2)));
        }
        chart.add(latency.count() + " round trips", points, List.of());
        return chart;
    }

    /** Goodput for all but pings, and round trips for the runs that timed them. */
    static List<Chart> sweeps(List<Run> runs) {
        List<Chart> charts =
                sweeps(runs.stream().filter(run -> !Facts.isPing(run)).toList(), GOODPUT);
        charts.addAll(sweeps(runs.stream().filter(run -> run.latency() != null).toList(), ROUND_TRIP));
        return charts;
    }

    /** For each setting that varies, a line for each combination of the others. No line joins two modes. */
    private static List<Chart> sweeps(List<Run> runs, Quantity quantity) {
        List<Axis> axes = Axis.varying(runs);
        List<Chart> charts = new ArrayList<>();
        for (Axis axis : axes) {
            if (axis == Axis.MODE && axes.size() > 1) {
                continue; // the other charts have a line for each mode
            }
            Map<String, List<Run>> groups = runs.stream()
                    .collect(Collectors.groupingBy(
                            run -> axes.stream()
                                    .filter(other -> other != axis || axis == Axis.MODE)
                                    .map(other -> other.label(run))
                                    .collect(Collectors.joining(", ")),
                            LinkedHashMap::new,
                            Collectors.toList()));
            List<Map.Entry<String, List<Run>>> lines = groups.entrySet().stream()
                    .filter(group -> axis == Axis.MODE
                            || group.getValue().stream()
                                            .map(axis::value)
                                            .distinct()
                                            .count()
                                    > 1)
                    .toList();
            for (int from = 0; from < lines.size(); from += MOST_SERIES) {
                charts.add(sweep(axis, quantity, lines.subList(from, Math.min(lines.size(), from + MOST_SERIES))));
            }
        }
        return charts;
    }

    private static Chart sweep(Axis axis, Quantity quantity, List<Map.Entry<String, List<Run>>> lines) {
        List<String> values = lines.stream()
                .flatMap(line -> line.getValue().stream())
                .map(axis::value)
                .distinct()
                .sorted(Comparator.comparingDouble(value -> axis.isNumeric() ? Double.parseDouble(value) : 0))
                .toList();
        Chart chart = new Chart(
                quantity.name + " by " + axis.noun,
                axis.title,
                quantity.unit,
                quantity.dashedName,
                -0.4,
                values.size() - 0.6);
        for (int i = 0; i < values.size(); i++) {
            chart.tick(i, values.get(i));
        }
        for (Map.Entry<String, List<Run>> line : lines) {
            List<Point> dashed = points(line.getValue(), axis, values, quantity.dashed);
            if (dashed.size() == 1) { // one point makes no line
                Point only = dashed.get(0);
                dashed = List.of(new Point(only.x() - 0.2, only.y(), ""), new Point(only.x() + 0.2, only.y(), ""));
            }
            chart.add(
                    line.getKey().isEmpty() ? quantity.solidName : line.getKey(),
                    points(line.getValue(), axis, values, quantity.solid),
                    dashed);
        }
        return chart;
    }

    private static List<Point> points(List<Run> runs, Axis axis, List<String> values, ToDoubleFunction<Run> figure) {
        return runs.stream()
                .map(run -> new Point(
                        values.indexOf(axis.value(run)),
                        figure.applyAsDouble(run),
                        Facts.headline(run) + ", limited by "
                                + run.weakest().diagnosis().phrase(),
                        run.isSpoiled()))
                .sorted(Comparator.comparingDouble(Point::x))
                .toList();
    }
}

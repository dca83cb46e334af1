package dev.airocbridge.bench.result;

import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.Histogram;

/**
 * Round-trip times, in milliseconds. Each request follows the answer to the last, so none waits in a queue.
 *
 * @param distribution points of the percentile curve, closer together towards its tail
 */
public record Latency(
        long count,
        double min,
        double mean,
        double p50,
        double p90,
        double p99,
        double p999,
        double max,
        List<Point> distribution) {
    private static final double MICROS_PER_MILLI = 1000;
    private static final int POINTS_PER_DECADE = 20;

    public record Point(double percentile, double millis) {}

    public static Latency ofMicros(Histogram micros) {
        List<Point> points = new ArrayList<>();
        double decades = Math.log10((double) micros.getTotalCount());
        for (int step = 0; step <= decades * POINTS_PER_DECADE + 1; step++) {
            double percentile = 100 * (1 - Math.pow(10, -step / (double) POINTS_PER_DECADE));
            points.add(new Point(percentile, at(micros, percentile)));
        }
        return new Latency(
                micros.getTotalCount(),
                micros.getMinValue() / MICROS_PER_MILLI,
                micros.getMean() / MICROS_PER_MILLI,
                at(micros, 50),
                at(micros, 90),
                at(micros, 99),
                at(micros, 99.9),
                micros.getMaxValue() / MICROS_PER_MILLI,
                List.copyOf(points));
    }

    private static double at(Histogram micros, double percentile) {
        return micros.getValueAtPercentile(percentile) / MICROS_PER_MILLI;
    }
}

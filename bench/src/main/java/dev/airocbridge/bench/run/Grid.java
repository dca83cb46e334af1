package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Radio;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.hci.util.Require;
import java.util.List;
import java.util.function.BiFunction;

/** The values given for each setting. An empty list leaves its setting at the default. */
public record Grid(
        List<Mode> modes,
        List<Integer> sizes,
        List<Integer> mtus,
        List<Radio> phys,
        List<Double> intervals,
        List<Integer> bauds) {
    private static final int MOST_RUNS = 1000;

    /**
     * Every combination, with the baud rate, which is the slowest to change, outermost.
     *
     * @throws IllegalArgumentException if a value is out of range
     */
    public List<Settings> all() {
        List<Settings> all = List.of(Settings.DEFAULT);
        all = times(all, bauds, Settings::withBaud);
        all = times(all, modes, Settings::withMode);
        all = times(all, phys, Settings::withPhy);
        all = times(all, intervals, Settings::withInterval);
        all = times(all, mtus, Settings::withMtu);
        return times(all, sizes, Settings::withSize);
    }

    private static <T> List<Settings> times(
            List<Settings> all, List<T> values, BiFunction<Settings, T, Settings> with) {
        Require.that((long) all.size() * values.size() <= MOST_RUNS, "a sweep can have at most " + MOST_RUNS + " runs");
        return values.isEmpty()
                ? all
                : all.stream()
                        .flatMap(settings -> values.stream().map(value -> with.apply(settings, value)))
                        .toList();
    }
}

package dev.airocbridge.system.sim;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** Runs a range of seeds on every core. Arguments: how many, and the first. A single seed prints its whole story. */
public final class Simulator {
    private static final int PROGRESS_STEP = 10_000;

    final Map<Long, List<String>> failures = new TreeMap<>();
    final Map<String, Long> counts = new TreeMap<>();

    private long done;

    private Simulator() {}

    public static void main(String[] arguments) {
        System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "error");
        long count = arguments.length > 0 ? Long.parseLong(arguments[0]) : 100_000;
        long first = arguments.length > 1 ? Long.parseLong(arguments[1]) : 0;
        Simulator result = run(first, count);
        if (count > 1) {
            result.counts.forEach((what, total) -> System.out.printf(Locale.ROOT, "%,15d  %s%n", total, what));
        }
        System.out.printf(Locale.ROOT, "%,d seeds from %d: %d failed%n", count, first, result.failures.size());
        System.exit(result.failures.isEmpty() ? 0 : 1);
    }

    static Simulator run(long first, long count) {
        Simulator result = new Simulator();
        LongStream.range(first, first + count)
                .parallel()
                .forEach(seed -> result.add(seed, new World(seed, count == 1 ? System.out : null).run()));
        return result;
    }

    private synchronized void add(long seed, Journal journal) {
        journal.counts.forEach((what, amount) -> counts.merge(what, amount, Long::sum));
        if (!journal.violations.isEmpty()) {
            failures.put(seed, journal.violations);
            System.out.println("seed " + seed + " failed: " + String.join("; ", journal.violations));
        }
        if (++done % PROGRESS_STEP == 0) {
            System.out.printf(Locale.ROOT, "%,d seeds run, %d failed%n", done, failures.size());
        }
    }
}

package dev.airocbridge.system.diagnosis;

import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** Examines a range of seeds on every core. Arguments: how many, and the first. A single seed prints its result. */
public final class Examiner {
    static final double MOST_UNDECIDED = 0.05;

    final Map<Long, String> wrong = new TreeMap<>();
    final Map<Plant, Score> scores = new EnumMap<>(Plant.class);
    final Score total = new Score();

    static final class Score {
        int setUps;
        int bit;
        int undecided;
        int wrong;
        int forecasts;

        void add(Examination one) {
            setUps++;
            bit += one.bit ? 1 : 0;
            undecided += one.undecided ? 1 : 0;
            wrong += one.errors.isEmpty() ? 0 : 1;
            forecasts += one.forecasts;
        }

        void print(Object name) {
            System.out.printf(Locale.ROOT, "%-20s%8d%8d%11d%7d%11d%n", name, setUps, bit, undecided, wrong, forecasts);
        }
    }

    private Examiner() {}

    public static void main(String[] arguments) {
        System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "error");
        long count = arguments.length > 0 ? Long.parseLong(arguments[0]) : 2000;
        long first = arguments.length > 1 ? Long.parseLong(arguments[1]) : 0;
        Examiner result = run(first, count);
        result.wrong.forEach((seed, what) -> System.out.println("seed " + seed + ": " + what));
        if (count == 1) {
            System.out.println(new Examination(first).story());
        } else {
            System.out.println("Planted              Set-ups  Slowed  Undecided  Wrong  Forecasts");
            result.scores.forEach((plant, score) -> score.print(plant));
            result.total.print("in all");
        }
        System.exit(result.wrong.isEmpty() && result.total.undecided <= Math.ceil(MOST_UNDECIDED * count) ? 0 : 1);
    }

    static Examiner run(long first, long count) {
        Examiner result = new Examiner();
        LongStream.range(first, first + count).parallel().forEach(seed -> result.add(seed, new Examination(seed)));
        return result;
    }

    private synchronized void add(long seed, Examination one) {
        scores.computeIfAbsent(one.plant, plant -> new Score()).add(one);
        total.add(one);
        if (!one.errors.isEmpty()) {
            wrong.put(seed, one.toString());
        }
    }
}

package dev.airocbridge.system.limits;

import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/**
 * One try at a limit. {@link #main} runs them all, and prints a line for each: name, processor time, outcome.
 *
 * @param expected a pattern that the outcome must hold
 * @param action returns what was achieved, or throws the refusal
 */
record Probe(String name, String expected, Callable<Object> action) {
    static List<Probe> all() {
        return Stream.of(
                        FileProbes.all(),
                        CacheProbes.all(),
                        StackProbes.all(),
                        ChannelProbes.all(),
                        PeerProbes.all(),
                        ReportProbes.all(),
                        BredrProbes.all(),
                        BondProbes.all(),
                        ShellProbes.all(),
                        MonitorProbes.all(),
                        NetworkProbes.all(),
                        CommandProbes.all())
                .flatMap(List::stream)
                .toList();
    }

    public static void main(String[] arguments) {
        for (Probe probe : all()) {
            long before = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
            String outcome = probe.outcome().replace('\n', ' ');
            long nanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - before;
            System.out.println(probe.name + "\t" + nanos / 1_000_000 + "\t" + outcome);
        }
    }

    private String outcome() {
        try {
            return "OK: " + action.call();
        } catch (Exception | OutOfMemoryError | StackOverflowError e) {
            return e.getClass().getSimpleName() + ": " + e.getMessage();
        }
    }
}

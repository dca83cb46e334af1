package dev.airocbridge.system.fuzz;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The targets by name, and the bound on time that they share. The heap's size bounds their memory. */
final class Targets {
    /** Processor time, so that a busy machine is no finding. It leaves room for loading and instrumenting classes. */
    private static final Duration MOST_TIME = Duration.ofSeconds(30);

    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
    private static final Map<String, Target> MADE = new ConcurrentHashMap<>();

    static final Map<String, Supplier<Target>> ALL = new TreeMap<>(Map.<String, Supplier<Target>>ofEntries(
            Map.entry("h4", ProtocolTargets::h4),
            Map.entry("h5", ProtocolTargets::h5),
            Map.entry("hciEvents", ProtocolTargets::hciEvents),
            Map.entry("l2cap", ProtocolTargets::l2cap),
            Map.entry("channels", ProtocolTargets::channels),
            Map.entry("attServer", ProtocolTargets::attServer),
            Map.entry("attClient", ProtocolTargets::attClient),
            Map.entry("smp", ProtocolTargets::smp),
            Map.entry("sdp", ProtocolTargets::sdp),
            Map.entry("advertising", ProtocolTargets::advertising),
            Map.entry("telnet", TelnetTarget::new),
            Map.entry("wiced", MonitorTargets::wiced),
            Map.entry("crashDump", MonitorTargets::crashDump),
            Map.entry("extended", ProtocolTargets::extended),
            Map.entry("hcd", FileTargets::hcd),
            Map.entry("hex", FileTargets::hex),
            Map.entry("cybt", FileTargets::cybt),
            Map.entry("macroTable", FileTargets::macroTable),
            Map.entry("compiledTable", FileTargets::compiledTable),
            Map.entry("bonds", FileTargets::bonds),
            Map.entry("gattCache", FileTargets::gattCache),
            Map.entry("boards", FileTargets::boards),
            Map.entry("baseline", FileTargets::baseline)));

    private Targets() {}

    static Target named(String name) {
        return MADE.computeIfAbsent(name, key -> ALL.get(key).get());
    }

    static boolean run(String name, byte[] input) {
        long before = THREADS.getCurrentThreadCpuTime();
        boolean valid = named(name).run(input);
        Duration used = Duration.ofNanos(THREADS.getCurrentThreadCpuTime() - before);
        if (used.compareTo(MOST_TIME) > 0) {
            throw new AssertionError(input.length + " bytes took " + used.toSeconds() + " s");
        }
        return valid;
    }
}

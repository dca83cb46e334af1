package dev.airocbridge.system.limits;

import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.report.Baseline;
import dev.airocbridge.bench.result.Flow;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.run.Benchmark;
import dev.airocbridge.bench.run.Grid;
import dev.airocbridge.bench.run.Observer;
import dev.airocbridge.bench.run.Plan;
import dev.airocbridge.bench.run.Rig;
import dev.airocbridge.cli.CommandAccess;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToIntBiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The limits of the {@code airoc} command itself. */
final class CommandProbes {
    private static final Path OUT = Path.of("out.txt");
    private static final String PAST_THE_LIST = "warning: only the first 10000 devices are listed";

    private CommandProbes() {}

    static List<Probe> all() {
        return List.of(
                new Probe("a file past a limit", "OK: exit 2, airoc: .*larger than 3 MiB", () -> {
                    return airoc("db", "show", FileProbes.huge("a.cybt", "<a>").toString());
                }),
                new Probe("sweep, 1,000 runs as JSON", "OK: exit 0, ; 1000 runs$", () -> {
                    String outcome = publishSweep("--json");
                    Baseline.read(OUT, 0);
                    return outcome + "; " + count(OUT, "\"directions\"") + " runs";
                }),
                new Probe("sweep, 1,000 runs as HTML and CSV", "OK: exit 0, .*; 1000 and 1000 runs$", () -> {
                    String outcome = publishSweep("--report", "a.html", "--csv", "a.csv");
                    return "%s; %d and %d runs"
                            .formatted(
                                    outcome, count(Path.of("a.html"), "<details"), count(Path.of("a.csv"), "duplex"));
                }),
                new Probe(
                        "sweep, runs",
                        "OK: exit 2, airoc[^:]*: a sweep can have at most 1000 runs",
                        CommandProbes::sweepTooMuch),
                new Probe(
                        "scan, 10,000 devices",
                        "OK: 10000 listed, exit 0, scanning$",
                        () -> scan(10_000, "\"address\"", "--json")),
                new Probe(
                        "scan, devices",
                        "OK: 10000 listed, exit 0, scanning " + PAST_THE_LIST,
                        () -> scan(10_001, " -50 ", "--passive")));
    }

    /** Ends the scan as Ctrl-C would, once all have been heard. */
    private static String scan(int devices, String mark, String option) throws IOException {
        Thread command = Thread.currentThread();
        StringWriter err = new StringWriter();
        Runnable stop = () -> {
            while (!err.toString().contains("scanning")) {
                LockSupport.parkNanos(1_000_000);
            }
            command.interrupt();
        };
        try (CrowdServer crowd = new CrowdServer(devices, stop)) {
            String[] words = {"scan", "--port", crowd.portName(), "--seconds", "60", "--state-dir", "state", option};
            String outcome = outcome(err, (out, log) -> CommandAccess.run(out, log, words));
            return count(OUT, mark) + " listed, " + outcome;
        }
    }

    /** A board without a partner is refused later, so that a fault here cannot start hours of runs. */
    private static String sweepTooMuch() throws IOException {
        return airoc("bench", "--size", list(4, 7), "--mtu", list(23, 143), "--port", "no-such-port");
    }

    /** Measuring them would take many hours, so one short run stands for each, with the longest timelines. */
    private static String publishSweep(String... options) throws IOException {
        Report one = measure();
        Grid grid = new Grid(List.of(), numbers(4, 10), numbers(23, 100), List.of(), List.of(), List.of());
        List<Run> runs = grid.all().stream()
                .map(asked -> lengthen(one.runs().get(0), asked))
                .toList();
        Report all = new Report(one.started(), true, one.setup(), runs, null, false, List.of());
        return outcome(new StringWriter(), (out, err) -> CommandAccess.publish(all, out, err, options));
    }

    private static Report measure() {
        try (Emulator emulator = Emulator.on(VirtualClock.create());
                BleHost central = BleHost.open(emulator.addBoard().port());
                BleHost peripheral = BleHost.open(emulator.addBoard().port())) {
            Plan brief = Plan.DEFAULT.withTimes(Duration.ofMillis(200), Duration.ZERO);
            Benchmark benchmark = new Benchmark(Rig.pair(central, peripheral), brief, new Observer() {});
            benchmark.sweep(List.of(Settings.DEFAULT.withMode(Mode.DUPLEX)));
            return benchmark.report();
        }
    }

    private static Run lengthen(Run run, Settings asked) {
        List<Flow> flows = run.flows().stream()
                .map(flow -> new Flow(
                        flow.name(),
                        flow.tally(),
                        flow.goodputKbps(),
                        IntStream.rangeClosed(1, 300)
                                .mapToObj(i -> new Flow.Sample(i / 5.0, flow.goodputKbps()))
                                .toList(),
                        flow.ceilings(),
                        flow.load(),
                        flow.diagnosis()))
                .toList();
        return new Run(asked, run.link(), run.line(), 60, true, flows, null, run.notes());
    }

    private static String airoc(String... words) throws IOException {
        return outcome(new StringWriter(), (out, err) -> CommandAccess.run(out, err, words));
    }

    /** The exit code and standard error. Standard output goes to a file, since it need not fit the heap. */
    private static String outcome(StringWriter err, ToIntBiFunction<PrintWriter, PrintWriter> command)
            throws IOException {
        try (PrintWriter out = new PrintWriter(Files.newBufferedWriter(OUT, StandardCharsets.UTF_8))) {
            int exit = command.applyAsInt(out, new PrintWriter(err, true));
            return "exit " + exit + ", "
                    + String.join(" ", err.toString().lines().toList());
        }
    }

    private static long count(Path file, String mark) throws IOException {
        try (Stream<String> lines = Files.lines(file)) {
            return lines.filter(line -> line.contains(mark)).count();
        }
    }

    private static List<Integer> numbers(int first, int count) {
        return IntStream.range(first, first + count).boxed().toList();
    }

    private static String list(int first, int count) {
        return numbers(first, count).stream().map(String::valueOf).collect(Collectors.joining(","));
    }
}

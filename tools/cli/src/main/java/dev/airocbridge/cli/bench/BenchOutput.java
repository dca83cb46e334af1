package dev.airocbridge.cli.bench;

import dev.airocbridge.bench.report.Baseline;
import dev.airocbridge.bench.report.Criteria;
import dev.airocbridge.bench.report.CsvReport;
import dev.airocbridge.bench.report.HtmlReport;
import dev.airocbridge.bench.report.JsonReport;
import dev.airocbridge.bench.report.JunitReport;
import dev.airocbridge.bench.report.TextReport;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.ProgressLine;
import dev.airocbridge.cli.common.Terminal;
import dev.airocbridge.hci.util.Pipe;
import dev.airocbridge.hci.util.Require;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that judge a benchmark's result, and say where it goes. */
public final class BenchOutput {
    /** In the help, before {@code --json}. */
    private static final int ORDER = -4;

    private static final int LONGEST_LABEL = 200;

    /** Wide enough to keep a sweep's row and a failure each on one line, where a script can find them. */
    private static final int WIDTH_IN_A_LOG = 116;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(names = "--report", paramLabel = "F.html", order = ORDER, description = "Write a page with charts.")
    private @Nullable Path html;

    @Option(names = "--csv", paramLabel = "FILE", order = ORDER, description = "Write a row for each run.")
    private @Nullable Path csv;

    @Option(
            names = "--junit",
            paramLabel = "F.xml",
            order = ORDER,
            description = "Write a JUnit test case for each run.")
    private @Nullable Path junit;

    @Option(
            names = "--label",
            paramLabel = "TEXT",
            order = ORDER,
            description = "Keep this text with the result, such as a build's name.")
    private @Nullable String label;

    @Option(
            names = "--max-gap-ms",
            paramLabel = "N",
            order = ORDER,
            description = "Exit with 1 if a run carries nothing for longer.")
    private double maxGapMs = Double.POSITIVE_INFINITY;

    @Option(
            names = "--max-p99-ms",
            paramLabel = "N",
            order = ORDER,
            description = "Exit with 1 if the 99th percentile of a run's round trips is longer.")
    private double maxP99Ms = Double.POSITIVE_INFINITY;

    @Option(names = "--min-kbps", paramLabel = "N", order = ORDER, description = "Exit with 1 if a run is slower.")
    private double minKbps;

    @Option(
            names = "--baseline",
            paramLabel = "F.json",
            order = ORDER,
            description = "Exit with 1 if a run is slower than in this earlier --json result, or is not in it.")
    private @Nullable Path baseline;

    @Option(
            names = "--tolerance",
            paramLabel = "PERCENT",
            order = ORDER,
            description = "How far below the baseline a run may be. Default: 5.")
    private double tolerance = 5;

    private Criteria criteria = new Criteria(0, null);

    private interface Format {
        void write(Report report, Writer out) throws IOException;
    }

    /** Checks the options and reads the baseline now, so that a mistake does not show only after a long sweep. */
    void check(boolean timesRoundTrips) {
        Require.that(minKbps >= 0 && Double.isFinite(minKbps), "--min-kbps must be 0 or more");
        Require.that(tolerance >= 0 && tolerance < 100, "--tolerance must be from 0 to below 100");
        Require.that(maxGapMs > 0, "--max-gap-ms must be above 0");
        Require.that(maxP99Ms > 0, "--max-p99-ms must be above 0");
        Require.that(
                timesRoundTrips || Double.isInfinite(maxP99Ms),
                "--max-p99-ms needs round trips to time: add --mode ping or --mode indicate");
        Require.that(
                label == null || label.length() <= LONGEST_LABEL,
                "--label can have " + LONGEST_LABEL + " characters at most");
        criteria = new Criteria(
                minKbps, baseline == null ? null : Baseline.read(baseline, tolerance / 100), maxGapMs, maxP99Ms);
    }

    /** Prints and writes the result, and returns the exit code. */
    public int publish(Report measured) {
        Job job = (Job) command.userObject();
        Report report = criteria.judge(measured.withOrigin(measured.origin().withLabel(label)));
        if (job.json) {
            job.print(JsonReport.of(report));
            TextReport.comparison(report, width()).lines().forEach(job.err()::println);
            report.failures().forEach(job::warn);
        } else {
            TextReport.of(report, width()).lines().forEach(job.out()::println);
        }
        boolean written = write(job, junit, report, JunitReport::write);
        if (!report.runs().isEmpty()) { // an earlier file is not replaced by one with nothing in it
            written &= write(job, html, report, HtmlReport::write);
            written &= write(job, csv, report, (result, out) -> out.write(CsvReport.of(result)));
        }
        return report.passed() && written ? Exit.OK : Exit.BAD_RESULT;
    }

    private static int width() {
        return ProgressLine.isTerminal() || System.getenv("COLUMNS") != null ? Terminal.width() : WIDTH_IN_A_LOG;
    }

    /**
     * Writes the JUnit file for a benchmark that failed before its first result, so that CI does not read an old one.
     */
    void publishFailure(String message) {
        Report nothing = new Report(Instant.now(), false, List.of(), List.of(), null, false, List.of(message));
        write(
                (Job) command.userObject(),
                junit,
                nothing.withOrigin(nothing.origin().withLabel(label)),
                JunitReport::write);
    }

    /**
     * Writes one file, if it was asked for. On failure it warns and returns false, so the other files are still
     * written.
     */
    private static boolean write(Job job, @Nullable Path file, Report report, Format format) {
        if (file == null) {
            return true;
        }
        try {
            Pipe.writeFile(file, out -> {
                Writer text = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
                format.write(report, text);
                text.flush();
            });
        } catch (IOException e) {
            job.warn("cannot write " + file + ": " + e.getMessage());
            return false;
        }
        job.err().println("wrote " + file);
        return true;
    }
}

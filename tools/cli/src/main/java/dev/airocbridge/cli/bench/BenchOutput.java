package dev.airocbridge.cli.bench;

import dev.airocbridge.bench.report.Baseline;
import dev.airocbridge.bench.report.Criteria;
import dev.airocbridge.bench.report.CsvReport;
import dev.airocbridge.bench.report.HtmlReport;
import dev.airocbridge.bench.report.JsonReport;
import dev.airocbridge.bench.report.TextReport;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.hci.util.Require;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that judge a benchmark's result, and say where it goes. */
public final class BenchOutput {
    /** In the help, before the emulator's options, which have no order. */
    private static final int ORDER = -4;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(names = "--report", paramLabel = "F.html", order = ORDER, description = "Write a page with charts.")
    private @Nullable Path html;

    @Option(names = "--csv", paramLabel = "FILE", order = ORDER, description = "Write a row for each run.")
    private @Nullable Path csv;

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

    /** Finds what is wrong now, rather than after a long sweep. */
    void check() {
        Require.that(minKbps >= 0 && Double.isFinite(minKbps), "--min-kbps must be 0 or more");
        Require.that(tolerance >= 0 && tolerance < 100, "--tolerance must be from 0 to below 100");
        criteria = new Criteria(minKbps, baseline == null ? null : Baseline.read(baseline, tolerance / 100));
    }

    /** Prints and writes the result, and returns the exit code. */
    public int publish(Report measured) {
        Job job = (Job) command.userObject();
        Report report = criteria.judge(measured);
        if (job.json) {
            job.print(JsonReport.of(report));
            report.failures().forEach(job::warn);
        } else {
            TextReport.of(report).lines().forEach(job.out()::println);
        }
        boolean htmlWritten = write(job, html, report, HtmlReport::write);
        boolean csvWritten = write(job, csv, report, (result, out) -> out.write(CsvReport.of(result)));
        return report.passed() && htmlWritten && csvWritten ? Exit.OK : Exit.BAD_RESULT;
    }

    /** An earlier file is not replaced by one with nothing in it, and a failure does not stop the next. */
    private static boolean write(Job job, @Nullable Path file, Report report, Format format) {
        if (file == null || report.runs().isEmpty()) {
            return true;
        }
        try (Writer out = Files.newBufferedWriter(file)) {
            format.write(report, out);
        } catch (IOException e) {
            job.warn("cannot write " + file + ": " + e.getMessage());
            return false;
        }
        job.err().println("wrote " + file);
        return true;
    }
}

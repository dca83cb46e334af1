package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.result.Cause;
import dev.airocbridge.bench.result.Diagnosis;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Report.Fact;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.hci.util.Text;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.BinaryOperator;

/** The result for a terminal. */
public final class TextReport {
    private static final int NAME_WIDTH = 12;
    private static final int USUAL_WIDTH = 80;

    private final StringBuilder out = new StringBuilder();

    private final int width;

    private TextReport(int width) {
        this.width = width;
    }

    public static String of(Report report) {
        return of(report, USUAL_WIDTH);
    }

    /** The report, wrapped to fit this many columns. */
    public static String of(Report report, int width) {
        TextReport text = new TextReport(width);
        text.write(report);
        return text.out.toString();
    }

    /** The comparison with the baseline by itself; empty if there is none. */
    public static String comparison(Report report, int width) {
        TextReport text = new TextReport(width);
        text.compare(report);
        return text.out.toString();
    }

    private void compare(Report report) {
        if (!report.baseline().isEmpty()) {
            out.append('\n');
            report.baseline().forEach(this::fact);
            table(Tables.comparison(report), true);
        }
    }

    private void write(Report report) {
        if (report.emulated()) {
            lines(Facts.EMULATED, 0);
            out.append('\n');
        }
        Facts.setup(report).forEach(this::fact);
        List<Run> runs = report.runs();
        Report.Tuned tuned = report.tuned();
        if (runs.size() > 1) {
            table(Tables.runs(runs), false);
        }
        if (tuned != null) {
            out.append('\n');
            Facts.of(tuned.best()).forEach(this::fact);
            out.append("\nBest settings: ").append(tuned.options()).append('\n');
            out.append(
                    Facts.isPing(tuned.best())
                            ? "A round trip takes " + Facts.headline(tuned.best()) + ", and took "
                                    + Facts.headline(runs.get(0)) + " in run 1.\n"
                            : Figures.fixed(
                                            tuned.best().goodputKbps()
                                                    / runs.get(0).goodputKbps(),
                                            2) + " times the goodput of run 1.\n");
            Facts.doubt(tuned, runs.get(0)).ifPresent(doubt -> lines(doubt, 0));
        } else if (runs.size() == 1) {
            out.append('\n');
            Facts.of(runs.get(0)).forEach(this::fact);
        } else {
            explain(runs);
        }
        if (runs.size() > 1) {
            Facts.spoiled(runs).ifPresent(warning -> fact(new Fact("Spoiled", warning)));
        }
        compare(report);
        if (report.interrupted()) {
            out.append('\n');
            lines(Facts.INTERRUPTED, 0);
        }
        if (!report.failures().isEmpty()) {
            out.append('\n');
            report.failures().forEach(failure -> fact(new Fact("FAILED", failure)));
        }
    }

    /** Explains each cause in a sweep once, by the run that it slowed most, since the table has no room for words. */
    private void explain(List<Run> runs) {
        Map<Cause, Run> worst = new EnumMap<>(Cause.class);
        Map<String, StringJoiner> notes = new LinkedHashMap<>();
        for (int i = 0; i < runs.size(); i++) {
            Run run = runs.get(i);
            worst.merge(run.limitedBy(), run, BinaryOperator.minBy(Comparator.comparingDouble(TextReport::shareOfAir)));
            for (String note : run.notes()) {
                notes.computeIfAbsent(note, n -> new StringJoiner(", ")).add(String.valueOf(i + 1));
            }
        }
        out.append('\n');
        worst.forEach((cause, run) -> {
            Diagnosis diagnosis = run.weakest().diagnosis();
            String advice =
                    diagnosis.advice().isEmpty() ? "" : " " + diagnosis.advice().get(0);
            fact(new Fact(cause.toString(), "Run " + (runs.indexOf(run) + 1) + ": " + diagnosis.reason() + advice));
        });
        notes.forEach((note, numbers) -> fact(new Fact("Note", "Run " + numbers + ": " + note)));
    }

    private static double shareOfAir(Run run) {
        return run.weakest().goodputKbps() / run.weakest().ceilings().air();
    }

    private void fact(Fact fact) {
        lines(String.format("%-" + (NAME_WIDTH - 1) + "s %s", fact.name(), Text.printable(fact.text())), NAME_WIDTH);
    }

    private void lines(String text, int indent) {
        Text.wrap(text, width, indent).forEach(line -> out.append(line).append('\n'));
    }

    /**
     * Writes a table. Columns that do not fit go into a further table below, which repeats the first column.
     *
     * @param endsInWords whether the last column is set flush left
     */
    private void table(List<List<String>> rows, boolean endsInWords) {
        int[] widths = new int[rows.get(0).size()];
        for (List<String> row : rows) {
            for (int i = 0; i < widths.length; i++) {
                widths[i] = Math.max(widths[i], row.get(i).length());
            }
        }
        for (int from = 1, to; from < widths.length; from = to) {
            int used = widths[0] + 2 + widths[from];
            for (to = from + 1; to < widths.length && used + 2 + widths[to] <= width; to++) {
                used += 2 + widths[to];
            }
            out.append('\n');
            for (List<String> row : rows) {
                StringBuilder line =
                        new StringBuilder(" ".repeat(widths[0] - row.get(0).length())).append(row.get(0));
                for (int i = from; i < to; i++) {
                    boolean flushLeft = endsInWords && i == widths.length - 1;
                    line.append(" "
                                    .repeat(2
                                            + (flushLeft
                                                    ? 0
                                                    : widths[i] - row.get(i).length())))
                            .append(row.get(i));
                }
                lines(Text.printable(line.toString().stripTrailing()), widths[0] + 2);
            }
        }
    }
}

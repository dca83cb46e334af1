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
    private static final int WIDTH = 116;

    private final StringBuilder out = new StringBuilder();

    private TextReport() {}

    public static String of(Report report) {
        TextReport text = new TextReport();
        text.write(report);
        return text.out.toString();
    }

    /** The comparison with the baseline by itself; empty if there is none. */
    public static String comparison(Report report) {
        TextReport text = new TextReport();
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
            out.append(Facts.EMULATED).append("\n\n");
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
            Facts.doubt(tuned, runs.get(0)).ifPresent(doubt -> out.append(doubt).append('\n'));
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
            out.append('\n').append(Facts.INTERRUPTED).append('\n');
        }
        if (!report.failures().isEmpty()) {
            out.append('\n');
            report.failures().forEach(failure -> fact(new Fact("FAILED", failure)));
        }
    }

    /** A sweep's table has no room for words. So each cause is explained once, by the run that it hurt most. */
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
        StringBuilder line = new StringBuilder(String.format("%-" + (NAME_WIDTH - 1) + "s", fact.name()));
        for (String word : Text.printable(fact.text()).split(" ", -1)) {
            if (line.length() >= NAME_WIDTH && line.length() + 1 + word.length() > WIDTH) {
                out.append(line).append('\n');
                line = new StringBuilder(" ".repeat(NAME_WIDTH - 1));
            }
            line.append(' ').append(word);
        }
        out.append(line).append('\n');
    }

    /** @param endsInWords whether the last column is set flush left */
    private void table(List<List<String>> rows, boolean endsInWords) {
        int[] widths = new int[rows.get(0).size()];
        for (List<String> row : rows) {
            for (int i = 0; i < widths.length; i++) {
                widths[i] = Math.max(widths[i], row.get(i).length());
            }
        }
        out.append('\n');
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < widths.length; i++) {
                int padding = endsInWords && i == widths.length - 1
                        ? 0
                        : widths[i] - row.get(i).length();
                line.append(" ".repeat(padding + (i == 0 ? 0 : 2))).append(Text.printable(row.get(i)));
            }
            out.append(line.toString().stripTrailing()).append('\n');
        }
    }
}

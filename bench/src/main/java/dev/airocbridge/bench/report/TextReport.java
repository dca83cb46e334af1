package dev.airocbridge.bench.report;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Report.Fact;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.hci.util.Text;
import java.util.ArrayList;
import java.util.List;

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

    private void write(Report report) {
        if (report.emulated()) {
            out.append(Facts.EMULATED).append("\n\n");
        }
        report.setup().forEach(this::fact);
        List<Run> runs = report.runs();
        Report.Tuned tuned = report.tuned();
        if (runs.size() > 1) {
            table(Facts.table(runs));
        }
        if (tuned != null) {
            out.append('\n');
            Facts.of(tuned.best()).forEach(this::fact);
            out.append("\nBest settings: ").append(tuned.options()).append('\n');
            out.append(Figures.fixed(tuned.best().goodputKbps() / runs.get(0).goodputKbps(), 2))
                    .append(" times the goodput of run 1.\n");
        } else if (runs.size() == 1) {
            out.append('\n');
            Facts.of(runs.get(0)).forEach(this::fact);
        } else {
            explain(runs);
        }
        if (report.interrupted()) {
            out.append('\n').append(Facts.INTERRUPTED).append('\n');
        }
        if (!report.failures().isEmpty()) {
            out.append('\n');
            report.failures().forEach(failure -> fact(new Fact("FAILED", failure)));
        }
    }

    /** A sweep's table has no room for words, so runs that need some get them below it. */
    private void explain(List<Run> runs) {
        List<Fact> facts = new ArrayList<>();
        for (int i = 0; i < runs.size(); i++) {
            Run run = runs.get(i);
            List<String> words = new ArrayList<>(run.notes());
            if (run.goodputKbps()
                    < 0.9 * run.weakest().ceilings().air() * run.flows().size()) {
                words.add(run.weakest().diagnosis().reason());
                run.weakest().diagnosis().advice().stream().limit(1).forEach(words::add);
            }
            if (!words.isEmpty()) {
                facts.add(new Fact("Run " + (i + 1), String.join(" ", words)));
            }
        }
        out.append(facts.isEmpty() ? "" : "\n");
        facts.forEach(this::fact);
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

    private void table(List<List<String>> rows) {
        int[] widths = new int[rows.get(0).size()];
        for (List<String> row : rows) {
            for (int i = 0; i < widths.length; i++) {
                widths[i] = Math.max(widths[i], row.get(i).length());
            }
        }
        out.append('\n');
        for (List<String> row : rows) {
            for (int i = 0; i < widths.length; i++) {
                out.append(" ".repeat(widths[i] - row.get(i).length() + (i == 0 ? 0 : 2)))
                        .append(row.get(i));
            }
            out.append('\n');
        }
    }
}

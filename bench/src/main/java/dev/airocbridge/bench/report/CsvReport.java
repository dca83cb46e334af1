package dev.airocbridge.bench.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.result.LinkResult;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.hci.util.Text;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A row for each run, as in RFC 4180. Only the label holds outside text, and it is escaped so that a spreadsheet does
 * not run it as a formula.
 */
public final class CsvReport {
    private CsvReport() {}

    public static String of(Report report) {
        StringBuilder out = new StringBuilder();
        String label = Text.printable(Objects.requireNonNullElse(report.origin().label(), ""));
        for (int i = 0; i < report.runs().size(); i++) {
            Run run = report.runs().get(i);
            ObjectNode cells =
                    JsonReport.summary(run).put("emulated", report.emulated()).put("version", JsonReport.VERSION);
            JsonReport.verdict(cells, run, report.judgement(i))
                    .put("label", label.matches("\\s*[-+=@].*") ? "'" + label : label);
            cells.setAll(JsonReport.sharing(run));
            cells.put("links_kbps", eachLink(run, link -> Figures.fixed(link.goodputKbps(), 3)));
            cells.put(
                    "links_lost",
                    eachLink(
                            run,
                            link -> link.tally().faults() == null
                                    ? "?"
                                    : String.valueOf(link.tally().faults().lost())));
            StringJoiner names = new StringJoiner(",", "", "\r\n");
            StringJoiner row = new StringJoiner(",", "", "\r\n");
            for (Map.Entry<String, JsonNode> cell : cells.properties()) {
                names.add(cell.getKey());
                row.add(cell.getValue().isNull() ? "" : quoted(cell.getValue().asText()));
            }
            out.append(out.isEmpty() ? names : "").append(row);
        }
        return out.toString();
    }

    /** One figure for each of several links, with spaces between them. */
    private static String eachLink(Run run, Function<LinkResult, String> figure) {
        return run.links().stream().map(figure).collect(Collectors.joining(" "));
    }

    private static String quoted(String text) {
        return text.matches("[\\w.-]*") ? text : '"' + text.replace("\"", "\"\"") + '"';
    }
}

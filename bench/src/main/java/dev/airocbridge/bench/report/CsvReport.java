package dev.airocbridge.bench.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import java.util.Map;
import java.util.StringJoiner;

/** A row for each run, as in RFC 4180. No cell holds text from a peer or a user, so none can be a formula. */
public final class CsvReport {
    private CsvReport() {}

    public static String of(Report report) {
        StringBuilder out = new StringBuilder();
        for (Run run : report.runs()) {
            ObjectNode cells =
                    JsonReport.summary(run).put("emulated", report.emulated()).put("version", JsonReport.VERSION);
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

    private static String quoted(String text) {
        return text.matches("[\\w.-]*") ? text : '"' + text.replace("\"", "\"\"") + '"';
    }
}

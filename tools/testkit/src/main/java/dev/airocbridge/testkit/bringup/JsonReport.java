package dev.airocbridge.testkit.bringup;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.UncheckedIOException;
import java.util.Locale;

/** A checklist's report as JSON. */
final class JsonReport {
    private static final int VERSION = 1;

    private static final JsonMapper MAPPER =
            JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

    private JsonReport() {}

    static String of(ChecklistReport report) {
        return text(describe(report, MAPPER.createObjectNode()));
    }

    static String of(RigReport rig) {
        ObjectNode root = MAPPER.createObjectNode()
                .put("version", VERSION)
                .put("passed", rig.passed())
                .put("time_ms", rig.time().toMillis());
        ArrayNode boards = root.putArray("boards");
        rig.boards()
                .forEach((name, report) -> describe(report, boards.addObject().put("name", name)));
        return text(root);
    }

    private static ObjectNode describe(ChecklistReport report, ObjectNode root) {
        root.put("version", VERSION)
                .put("port", report.port())
                .put("passed", report.passed())
                .put("ending", label(report.ending()))
                .put("rounds", report.rounds())
                .put("links_made", report.linksMade())
                .put("links_lost", report.linksLost())
                .put("time_ms", report.time().toMillis());
        ArrayNode checks = root.putArray("checks");
        for (CheckSummary check : report.checks()) {
            ArrayNode failures = checks.addObject()
                    .put("name", check.name())
                    .put("verdict", label(check.verdict()))
                    .put("detail", check.worst().detail())
                    .put("time_ms", check.meanTime().toMillis())
                    .put("longest_ms", check.longestTime().toMillis())
                    .put("runs", check.runs())
                    .put("failures", check.failures())
                    .putArray("first_failures");
            check.firstFailures()
                    .forEach(failure ->
                            failures.addObject().put("round", failure.round()).put("detail", failure.detail()));
        }
        return root;
    }

    private static String text(ObjectNode root) {
        try {
            return MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(root);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String label(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}

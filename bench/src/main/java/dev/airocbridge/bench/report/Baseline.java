package dev.airocbridge.bench.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;

/** An earlier JSON result, against which runs with the same settings are judged. */
public final class Baseline {
    private static final int MAX_BYTES = 64 << 20;
    private static final int MAX_RUNS = 10_000;
    private static final Set<String> COMPARED = Set.of("version", "emulated", "complete", "goodput_kbps");
    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxDocumentLength(MAX_BYTES) // for a pipe, which has no size
                    .maxNameLength(100)
                    .maxStringLength(100)
                    .maxNumberLength(100)
                    .build())
            .build());

    private final boolean emulated;
    private final List<JsonNode> runs;
    private final double tolerance;

    private Baseline(boolean emulated, List<JsonNode> runs, double tolerance) {
        this.emulated = emulated;
        this.runs = runs;
        this.tolerance = tolerance;
    }

    /**
     * @param tolerance the share by which goodput may fall
     * @throws BadFileException if this is not a result that can be compared with
     */
    public static Baseline read(Path file, double tolerance) {
        JsonNode root = parse(file);
        if (!root.path("version").isInt() || !root.path("runs").isArray()) {
            throw bad(file, "is not a result of `airoc bench --json`");
        }
        if (root.path("version").intValue() != JsonReport.VERSION) {
            throw bad(file, "has version " + root.path("version") + "; this release reads " + JsonReport.VERSION);
        }
        List<JsonNode> runs = new ArrayList<>();
        for (JsonNode run : root.path("runs")) {
            if (!run.path("goodput_kbps").isNumber()) {
                throw bad(file, "has no goodput_kbps in run " + (runs.size() + 1));
            }
            runs.add(run);
        }
        if (runs.isEmpty()) {
            throw bad(file, "has no runs");
        }
        return new Baseline(root.path("emulated").asBoolean(), runs, tolerance);
    }

    /** Only what is compared is kept, since a long sweep's timelines would fill a small heap. */
    private static JsonNode parse(Path file) {
        try (InputStream in = Files.newInputStream(file);
                JsonParser parser = JSON.createParser(in)) {
            if (Files.size(file) > MAX_BYTES) {
                throw bad(file, "is larger than 64 MiB");
            } else if (parser.nextToken() == null) {
                throw bad(file, "is empty");
            }
            return compared(file, parser, true);
        } catch (JsonProcessingException e) {
            String where =
                    e.getLocation() == null ? "" : " at line " + e.getLocation().getLineNr();
            throw bad(file, "is not valid JSON" + where + "; make one with `airoc bench --json > FILE`");
        } catch (NoSuchFileException e) {
            throw bad(file, "does not exist");
        } catch (IOException e) {
            throw bad(file, "cannot be read: " + e.getMessage());
        }
    }

    /** Reads the value that the parser is at: the whole result, or one run. */
    private static ObjectNode compared(Path file, JsonParser parser, boolean top) throws IOException {
        ObjectNode kept = JSON.createObjectNode();
        if (!parser.isExpectedStartObjectToken()) {
            parser.skipChildren();
            return kept;
        }
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            JsonToken value = parser.nextToken();
            if (top && key.equals("runs") && value == JsonToken.START_ARRAY) {
                ArrayNode runs = kept.putArray(key);
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    if (runs.add(compared(file, parser, false)).size() > MAX_RUNS) {
                        throw bad(file, "has more than " + MAX_RUNS + " runs");
                    }
                }
            } else if (value.isScalarValue() && (COMPARED.contains(key) || JsonReport.SETTINGS.contains(key))) {
                kept.set(key, JSON.readTree(parser));
            } else {
                parser.skipChildren();
            }
        }
        return kept;
    }

    private static BadFileException bad(Path file, String fault) {
        return new BadFileException(Text.printable("the baseline " + file + " " + fault));
    }

    /** Why the run fails, if it does. One with nothing to compare with fails too: a PHY that fell back is no pass. */
    Optional<String> judge(Run run, boolean nowEmulated) {
        if (nowEmulated != emulated) {
            return Optional.of("cannot be compared: only one of it and the baseline is emulated");
        }
        JsonNode settings = JsonReport.settings(run);
        OptionalDouble earlier = runs.stream()
                .filter(Baseline::isYardstick)
                .filter(old -> settings.properties().stream().allMatch(e -> same(e.getValue(), old.path(e.getKey()))))
                .mapToDouble(old -> old.path("goodput_kbps").doubleValue())
                .average();
        if (earlier.isEmpty()) {
            return Optional.of("has no run with its settings in the baseline, or none that finished and carried data ("
                    + Facts.settings(run) + ")");
        }
        double fall = 1 - run.goodputKbps() / earlier.getAsDouble();
        return fall > tolerance
                ? Optional.of("reached " + Figures.kbps(run.goodputKbps()) + ", " + Figures.fixed(100 * fall, 1)
                        + "% below the baseline's " + Figures.kbps(earlier.getAsDouble()))
                : Optional.empty();
    }

    /** Anything would pass against a run that broke off or carried nothing. */
    private static boolean isYardstick(JsonNode run) {
        return run.path("complete").asBoolean(true) && run.path("goodput_kbps").doubleValue() > 0;
    }

    private static boolean same(JsonNode one, JsonNode other) {
        return (one.isNumber() && other.isNumber()) ? one.doubleValue() == other.doubleValue() : one.equals(other);
    }
}

package dev.airocbridge.bench.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads an earlier JSON result. Only what is compared is kept, since a long sweep's timelines would fill a small heap. */
final class BaselineFile {
    private static final int MAX_BYTES = 64 << 20;
    private static final int MAX_RUNS = 10_000;
    private static final int MOST_NOTES = 20;
    private static final Set<String> OBJECTS = Set.of("setup", "tuned", "asked");
    private static final Set<String> VALUES = Set.of(
            "version",
            "started",
            "emulated",
            "label",
            "tool",
            "firmware",
            "run_index",
            "complete",
            "goodput_kbps",
            "latency_mean_ms",
            "latency_p99_ms",
            "slowest_link_kbps",
            "limited_by");
    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxDocumentLength(MAX_BYTES) // for a pipe, which has no size
                    .maxNameLength(100)
                    .maxStringLength(8192)
                    .maxNumberLength(100)
                    .build())
            .build());

    final Path path;

    /** The keys outside the runs. */
    final ObjectNode top = JSON.createObjectNode();

    final List<EarlierRun> runs = new ArrayList<>();
    private boolean hasRuns;

    private BaselineFile(Path path) {
        this.path = path;
    }

    /**
     * Parses and checks the file.
     *
     * @throws BadFileException if this is not a result that can be compared with
     */
    static BaselineFile read(Path path) {
        BaselineFile file = new BaselineFile(path);
        file.parse();
        file.check();
        return file;
    }

    private void check() {
        JsonNode version = top.path("version");
        if (!version.isInt() || !hasRuns) {
            throw bad("is not a result of `airoc bench --json`");
        }
        if (version.intValue() != JsonReport.VERSION) {
            throw bad("has version " + version + "; this release reads " + JsonReport.VERSION);
        }
        for (int i = 0; i < runs.size(); i++) {
            if (!Double.isFinite(runs.get(i).kbps())) {
                throw bad("has no goodput_kbps in run " + (i + 1));
            }
        }
        if (runs.isEmpty()) {
            throw bad("has no runs");
        }
    }

    private void parse() {
        try (InputStream in = Files.newInputStream(path);
                JsonParser parser = JSON.createParser(in)) {
            if (Files.size(path) > MAX_BYTES) {
                throw bad("is larger than 64 MiB");
            } else if (parser.nextToken() == null) {
                throw bad("is empty");
            }
            readInto(top, parser, 0);
        } catch (JsonProcessingException e) {
            String where =
                    e.getLocation() == null ? "" : " at line " + e.getLocation().getLineNr();
            throw bad("is not valid JSON" + where + "; make one with `airoc bench --json > FILE`");
        } catch (NoSuchFileException e) {
            throw bad("does not exist");
        } catch (IOException e) {
            throw bad("cannot be read: " + e.getMessage());
        }
    }

    /** Reads the value that the parser is at: the whole result at depth 0, or an object within it. */
    private ObjectNode readInto(ObjectNode kept, JsonParser parser, int depth) throws IOException {
        if (!parser.isExpectedStartObjectToken()) {
            parser.skipChildren();
            return kept;
        }
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            JsonToken value = parser.nextToken();
            if (depth == 0 && key.equals("runs") && value == JsonToken.START_ARRAY) {
                readRuns(parser);
            } else if (key.equals("notes") && value == JsonToken.START_ARRAY) {
                readNotes(kept, parser);
            } else if (depth < 2 && OBJECTS.contains(key) && value == JsonToken.START_OBJECT) {
                readInto(kept.putObject(key), parser, depth + 1);
            } else if (value.isScalarValue() && (VALUES.contains(key) || EarlierRun.SETTINGS.contains(key))) {
                kept.set(key, JSON.readTree(parser));
            } else {
                parser.skipChildren();
            }
        }
        return kept;
    }

    private void readRuns(JsonParser parser) throws IOException {
        hasRuns = true;
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            runs.add(EarlierRun.of(readInto(JSON.createObjectNode(), parser, 1)));
            if (runs.size() > MAX_RUNS) {
                throw bad("has more than " + MAX_RUNS + " runs");
            }
        }
    }

    private static void readNotes(ObjectNode kept, JsonParser parser) throws IOException {
        var notes = kept.putArray("notes");
        for (JsonToken note = parser.nextToken(); note != JsonToken.END_ARRAY; note = parser.nextToken()) {
            if (note == JsonToken.VALUE_STRING && notes.size() < MOST_NOTES) {
                notes.add(parser.getText());
            }
            parser.skipChildren();
        }
    }

    private BadFileException bad(String fault) {
        return new BadFileException(Text.printable("the baseline " + path + " " + fault));
    }
}

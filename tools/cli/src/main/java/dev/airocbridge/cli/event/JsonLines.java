package dev.airocbridge.cli.event;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.UncheckedIOException;

/**
 * One JSON object on each line, in pure ASCII, so that no peer's text can end a line or send control sequences to a
 * terminal.
 */
public final class JsonLines {
    private static final JsonMapper MAPPER =
            JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

    private JsonLines() {}

    /** The object as one line of JSON, without a line separator. */
    public static String line(JsonNode object) {
        try {
            return MAPPER.writeValueAsString(object).replace("\u007F", "\\u007F"); // Jackson leaves DEL as it is
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }
}

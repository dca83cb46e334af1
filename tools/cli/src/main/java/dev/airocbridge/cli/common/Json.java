package dev.airocbridge.cli.common;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.List;
import java.util.function.Function;

/**
 * The documents of {@code --json}. They are pure ASCII, so that no peer's text can send control sequences to a
 * terminal.
 */
public final class Json {
    private Json() {}

    public static ObjectNode object() {
        return JsonNodeFactory.instance.objectNode();
    }

    /** An array whose items are made only as it is written, since a long one would fill a small heap. */
    public static <T> void putLazily(ObjectNode parent, String key, List<T> items, Function<T, JsonNode> describe) {
        Iterable<JsonNode> nodes = () -> items.stream().map(describe).iterator();
        parent.putPOJO(key, nodes);
    }

    /** A mapper takes longer to load than a short command takes to run, so only a Java object in the tree gets one. */
    static void write(JsonNode document, Writer out) {
        JsonFactory factory = new JsonFactoryBuilder()
                .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
                .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                .disable(StreamWriteFeature.AUTO_CLOSE_CONTENT)
                .build();
        try (JsonParser tokens = document.traverse();
                JsonGenerator text = factory.createGenerator(out).useDefaultPrettyPrinter()) {
            while (tokens.nextToken() != null) {
                if (tokens.hasToken(JsonToken.VALUE_EMBEDDED_OBJECT)) {
                    if (text.getCodec() == null) {
                        text.setCodec(new JsonMapper());
                    }
                    text.writeObject(tokens.getEmbeddedObject());
                } else {
                    text.copyCurrentEventExact(tokens);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

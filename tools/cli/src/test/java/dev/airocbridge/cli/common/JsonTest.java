package dev.airocbridge.cli.common;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;

class JsonTest {
    @Test
    void writesWhatAMapperWould() throws IOException {
        ObjectNode document = Json.object()
                .put("text", "caf\u00e9\u001b")
                .put("long", Long.MAX_VALUE)
                .put("float", 0.1f)
                .put("double", 0.1)
                .put("nan", Double.NaN)
                .put("decimal", new BigDecimal("1.50"))
                .put("flag", true)
                .putNull("nothing")
                .putPOJO("list", List.of(1, "\u00e9"))
                .putPOJO("null", null);
        Json.putLazily(document, "lazy", List.of(1, 2), n -> Json.object().put("n", n));
        document.putArray("empty");
        document.putArray("nested").addObject().putObject("inner");
        StringWriter text = new StringWriter();
        Json.write(document, text);
        assertThat(text)
                .hasToString(JsonMapper.builder()
                        .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
                        .build()
                        .writerWithDefaultPrettyPrinter()
                        .writeValueAsString(document));
    }
}

package dev.airocbridge.cli.shell;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Json;
import java.io.PrintWriter;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What came of a command, in both forms.
 *
 * @param json the reply's keys beside {@code ok} and {@code error}
 * @param text prints it for people
 * @param error why it failed, or null
 */
record Outcome(
        ObjectNode json,
        Consumer<PrintWriter> text,
        @Nullable String error) {
    static Outcome silent() {
        return of(Json.object(), out -> {});
    }

    static Outcome of(ObjectNode json, Consumer<PrintWriter> text) {
        return new Outcome(json, text, null);
    }

    static Outcome of(ObjectNode json, String line) {
        return of(json, out -> out.println(line));
    }

    static Outcome failed(ObjectNode json, String error) {
        return new Outcome(json, out -> {}, error);
    }
}

package dev.airocbridge.store;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads one JSON object strictly. An {@link IllegalArgumentException} names the place, but never quotes the file, which
 * may hold keys. Unknown fields are refused, as saving again would lose them.
 */
public final class JsonFields {
    private final JsonNode node;
    private final String path;
    private int used;

    private JsonFields(JsonNode node, String path) {
        this.node = node;
        this.path = path;
    }

    public static <T> T read(JsonNode node, String path, Function<JsonFields, T> reader) {
        Require.that(node.isObject(), path + " is not an object");
        JsonFields fields = new JsonFields(node, path);
        T result = reader.apply(fields);
        Require.that(fields.used == node.size(), path + " has an unknown field");
        return result;
    }

    public boolean has(String name) {
        return node.has(name);
    }

    public <T> @Nullable T optional(String name, Function<JsonFields, T> reader) {
        return has(name) ? read(field(name), path + "." + name, reader) : null;
    }

    public <T> List<T> list(String name, Function<JsonFields, T> reader) {
        JsonNode array = field(name);
        check(array.isArray(), name, "a list");
        List<T> result = new ArrayList<>();
        for (JsonNode element : array) {
            result.add(read(element, path + "." + name + "[" + result.size() + "]", reader));
        }
        return result;
    }

    public boolean flag(String name) {
        JsonNode value = field(name);
        check(value.isBoolean(), name, "true or false");
        return value.booleanValue();
    }

    public long number(String name, long least, long most) {
        JsonNode value = field(name);
        check(
                value.isIntegralNumber()
                        && value.canConvertToLong()
                        && value.longValue() >= least
                        && value.longValue() <= most,
                name,
                "a number from " + least + " to " + most);
        return value.longValue();
    }

    /** Refuses a file that another release wrote in another format. */
    public void version(int known) {
        long version = number("version", 0, Integer.MAX_VALUE);
        Require.that(version == known, "it has version " + version + ", and this release reads version " + known);
    }

    public String text(String name) {
        JsonNode value = field(name);
        check(value.isTextual(), name, "text");
        return value.textValue();
    }

    public String hex(String name) {
        JsonNode value = field(name);
        check(value.isTextual() && value.textValue().chars().allMatch(HexFormat::isHexDigit), name, "hex");
        return value.textValue();
    }

    public byte[] bytes(String name, int length) {
        String digits = hex(name);
        check(digits.length() == 2 * length, name, length + " bytes");
        return HexFormat.of().parseHex(digits);
    }

    public Address address(String name) {
        String text = field(name).asText();
        check(text.matches("(\\p{XDigit}{2}:){5}\\p{XDigit}{2}(/random)?"), name, "a device address");
        return Address.parse(text);
    }

    public void check(boolean condition, String name, String expected) {
        Require.that(condition, path + "." + name + " is not " + expected);
    }

    private JsonNode field(String name) {
        Require.that(has(name), path + "." + name + " is missing");
        used++;
        return node.get(name);
    }
}

package dev.airocbridge.store;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads one JSON object strictly. An {@link IllegalArgumentException} names the place, but never quotes the file, which
 * may hold keys. Unknown fields are refused, as saving again would lose them.
 */
public final class JsonFields {
    private final Map<?, ?> node;
    private final String path;
    private int used;

    private JsonFields(Map<?, ?> node, String path) {
        this.node = node;
        this.path = path;
    }

    /** Reads a value of {@link JsonTree}. */
    public static <T> T read(Object node, String path, Function<JsonFields, T> reader) {
        Require.that(node instanceof Map, path + " is not an object");
        JsonFields fields = new JsonFields((Map<?, ?>) node, path);
        T result = reader.apply(fields);
        Require.that(fields.used == fields.node.size(), path + " has an unknown field");
        return result;
    }

    public boolean has(String name) {
        return node.containsKey(name);
    }

    public <T> @Nullable T optional(String name, Function<JsonFields, T> reader) {
        return has(name) ? read(field(name), path + "." + name, reader) : null;
    }

    public <T> List<T> list(String name, Function<JsonFields, T> reader) {
        Object array = field(name);
        check(array instanceof List, name, "a list");
        List<T> result = new ArrayList<>();
        for (Object element : (List<?>) array) {
            result.add(read(element, path + "." + name + "[" + result.size() + "]", reader));
        }
        return result;
    }

    public boolean flag(String name) {
        Object value = field(name);
        check(value instanceof Boolean, name, "true or false");
        return (Boolean) value;
    }

    public long number(String name, long least, long most) {
        Object value = field(name);
        check(
                (value instanceof Integer || value instanceof Long)
                        && ((Number) value).longValue() >= least
                        && ((Number) value).longValue() <= most,
                name,
                "a number from " + least + " to " + most);
        return ((Number) value).longValue();
    }

    /** Refuses a file that another release wrote in another format. */
    public void version(int known) {
        long version = number("version", 0, Integer.MAX_VALUE);
        Require.that(version == known, "it has version " + version + ", and this release reads version " + known);
    }

    public String text(String name) {
        Object value = field(name);
        check(value instanceof String, name, "text");
        return (String) value;
    }

    public String hex(String name) {
        Object value = field(name);
        check(value instanceof String digits && digits.chars().allMatch(HexFormat::isHexDigit), name, "hex");
        return (String) value;
    }

    public byte[] bytes(String name, int length) {
        String digits = hex(name);
        check(digits.length() == 2 * length, name, length + " bytes");
        return HexFormat.of().parseHex(digits);
    }

    public Address address(String name) {
        String text = field(name).toString();
        check(text.matches("(\\p{XDigit}{2}:){5}\\p{XDigit}{2}(/random)?"), name, "a device address");
        return Address.parse(text);
    }

    public void check(boolean condition, String name, String expected) {
        Require.that(condition, path + "." + name + " is not " + expected);
    }

    private Object field(String name) {
        Object value = node.get(name);
        if (value == null) {
            throw new IllegalArgumentException(path + "." + name + " is missing");
        }
        used++;
        return value;
    }
}

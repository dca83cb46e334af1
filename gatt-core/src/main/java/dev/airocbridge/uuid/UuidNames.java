package dev.airocbridge.uuid;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;

/** The Bluetooth SIG's names for common services, declarations, descriptors and characteristics. Thread-safe. */
public final class UuidNames {
    private static final Map<Uuid, String> NAMES = load();

    private UuidNames() {}

    /** The name, such as {@code Battery Level}; empty for a vendor's UUID or an uncommon one. */
    public static Optional<String> of(Uuid uuid) {
        return Optional.ofNullable(NAMES.get(uuid));
    }

    /** The UUID followed by its name, if it has one: {@code 2a19 (Battery Level)}. */
    public static String describe(Uuid uuid) {
        return uuid + of(uuid).map(name -> " (" + name + ")").orElse("");
    }

    /** Every known name. The map cannot be changed. */
    public static Map<Uuid, String> all() {
        return NAMES;
    }

    private static Map<Uuid, String> load() {
        try (InputStream in = Objects.requireNonNull(UuidNames.class.getResourceAsStream("uuid-names.txt"))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .collect(Collectors.toUnmodifiableMap(
                            line -> Uuid.of16(Integer.parseInt(line, 0, 4, 16)), line -> line.substring(5)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

package dev.airocbridge.gatt.db.file;

import dev.airocbridge.gatt.db.Permission;
import dev.airocbridge.uuid.Uuid;
import dev.airocbridge.uuid.UuidNames;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The names that Infineon's SDK headers and the Bluetooth Configurator use without defining them in a project. */
final class SdkNames {
    static final int OTA_SERVICE = 0xFF00;
    static final int OTA_CONTROL_POINT = 0xFF01;
    static final int OTA_DATA = 0xFF04;

    private static final Pattern PREFIX = Pattern.compile("(GATT_)?UUID_|org\\.bluetooth\\.|com\\.");
    private static final Map<String, Uuid> UUIDS = uuids();
    private static final Map<String, Integer> NUMBERS = numbers();

    private SdkNames() {}

    /**
     * Looks up a UUID by its C name, or by the Configurator's type such as {@code org.bluetooth.service.heart_rate}.
     */
    static @Nullable Uuid uuid(String name) {
        // The prefix keeps a project's own names, such as a switch called SERVICE_BATTERY, from matching.
        return PREFIX.matcher(name).lookingAt() ? UUIDS.get(key(name)) : null;
    }

    /** The value of a named flag, fixed handle or 16-bit UUID, or null if the name is unknown. */
    static @Nullable Integer number(String name) {
        Uuid uuid = uuid(name);
        if (uuid != null && uuid.is16Bit()) {
            return uuid.shortValue();
        }
        return NUMBERS.get(name.startsWith("LEGATTDB_") ? name.substring(2) : name);
    }

    /**
     * The look-up key of a name: its kind, letters and digits, since spellings differ in prefix, case and underscores.
     */
    private static String key(String name) {
        return name.replaceFirst(
                        "^(org\\.bluetooth\\.|com\\.\\w+\\.|UUID_(?=SERVICE_|CHARACTERISTIC_|DESCRIPTOR_))", "")
                .replaceFirst("^GATT_UUID_", "characteristic.")
                .replaceFirst("\\.(gap|gatt)\\.", ".")
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^a-z0-9]", "");
    }

    private static Map<String, Uuid> uuids() {
        Map<String, Uuid> names = new HashMap<>();
        UuidNames.all().forEach((uuid, name) -> {
            String kind = switch (uuid.shortValue() >> 8) {
                case 0x18 -> "service.";
                case 0x28 -> "declaration.";
                case 0x29 -> "descriptor.";
                default -> "characteristic.";
            };
            names.put(key(kind + name), uuid);
        });
        try (InputStream in = Objects.requireNonNull(SdkNames.class.getResourceAsStream("sdk-names.txt"))) {
            new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .map(line -> List.of(line.split(" ", -1)))
                    .forEach(words -> words.subList(1, words.size())
                            .forEach(name -> names.put(key(name), Uuid.parse(words.get(0)))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return names;
    }

    private static Map<String, Integer> numbers() {
        Map<String, Integer> names = new HashMap<>(Map.of(
                "GATTDB_PERM_NONE", 0x00,
                "GATTDB_PERM_WRITABLE", 0x4C,
                "GATTDB_PERM_MASK", 0x7F,
                "GATTDB_PERM_SERVICE_UUID_128", 0x80,
                "GATTDB_CHAR_EXTENDED_PROP_RELIABLE", 0x01,
                "GATTDB_CHAR_EXTENDED_PROP_WRITABLE_AUXILIARIES", 0x02,
                "GATTDB_UUID16_SIZE", 2,
                "GATTDB_UUID128_SIZE", 16));
        for (Permission permission : Permission.values()) {
            names.put("GATTDB_PERM_" + permission, permission.bit());
        }
        List<String> properties = List.of(
                "BROADCAST", "READ", "WRITE_NO_RESPONSE", "WRITE", "NOTIFY", "INDICATE", "AUTHD_WRITES", "EXTENDED");
        for (int bit = 0; bit < properties.size(); bit++) {
            names.put("GATTDB_CHAR_PROP_" + properties.get(bit), 1 << bit);
        }
        List<String> ota = List.of(
                "SERVICE",
                "CHARACTERISTIC_CONTROL_POINT",
                "CONTROL_POINT",
                "CLIENT_CONFIGURATION_DESCRIPTOR",
                "CHARACTERISTIC_DATA",
                "DATA",
                "CHARACTERISTIC_APP_INFO",
                "APP_INFO");
        for (int i = 0; i < ota.size(); i++) {
            names.put("HANDLE_OTA_FW_UPGRADE_" + ota.get(i), OTA_SERVICE + i);
        }
        return names;
    }
}

package dev.airocbridge.cli.gatt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.uuid.Uuid;
import java.util.Arrays;
import java.util.Optional;

/** How {@code serve} and the shell present a database file to centrals. */
public final class Peripheral {
    private static final int NOTIFICATION_HEADER = 3;

    private Peripheral() {}

    /** The file's Device Name, or else the host's default. */
    public static String name(GattDatabase database) {
        return deviceName(database)
                .map(attribute -> new String(attribute.value(), UTF_8).replaceFirst("(?s)\0.*", ""))
                .filter(text -> !text.isBlank())
                .orElse(HostOptions.defaults().name());
    }

    /** Makes this the Device Name, with a warning if it does not fit, and returns it. */
    public static String rename(GattDatabase database, String name, Job job) {
        byte[] bytes = name.getBytes(UTF_8);
        deviceName(database).ifPresent(attribute -> {
            if (bytes.length >= attribute.minLength() && bytes.length <= attribute.maxLength()) {
                attribute.setValue(bytes);
            } else {
                job.warn("the name is only advertised: the file's Device Name holds " + attribute.maxLength()
                        + " bytes");
            }
        });
        return name;
    }

    private static Optional<Attribute> deviceName(GattDatabase database) {
        return database.findByType(1, 0xFFFF, GattUuids.DEVICE_NAME);
    }

    /** Advertising with the name, the database's own primary services and its appearance. */
    public static Advertising.Builder advertising(GattDatabase database, String shownName) {
        Advertising.Builder builder = Advertising.builder()
                .name(shownName)
                .services(database.services().stream()
                        .filter(Service::isPrimary)
                        .map(Service::uuid)
                        .filter(uuid ->
                                !uuid.equals(GattUuids.GENERIC_ACCESS) && !uuid.equals(GattUuids.GENERIC_ATTRIBUTE))
                        .distinct()
                        .toArray(Uuid[]::new));
        database.findByType(1, 0xFFFF, GattUuids.APPEARANCE)
                .map(attribute -> Bytes.u16(Arrays.copyOf(attribute.value(), 2), 0))
                .filter(appearance -> appearance != 0)
                .ifPresent(builder::appearance);
        return builder;
    }

    /**
     * The attribute at a handle whose value the user wants to set.
     *
     * @param where starts the message if it cannot be set
     * @param listing names the command that lists the handles
     */
    public static Attribute settable(GattDatabase database, int handle, String where, String listing) {
        Attribute attribute = database.attributeAt(handle);
        if (attribute == null || attribute.isStackOwned() || attribute.isConstant()) {
            throw new IllegalArgumentException(where + "handle " + GattText.hex16(handle)
                    + (attribute == null ? " is not in the database. " : " is a declaration or the stack's own. ")
                    + listing + " lists the handles.");
        }
        return attribute;
    }

    /** As much of a value as one notification or indication holds. Firmware cuts long values in the same way. */
    public static byte[] cut(byte[] value, int mtu) {
        return Arrays.copyOf(value, Math.min(value.length, mtu - NOTIFICATION_HEADER));
    }
}

package dev.airocbridge.cli.gatt;

import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.uuid.UuidNames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** A local database as people read it: one line for each handle. */
public final class DatabaseListing {
    private static final int SHOWN_BYTES = 32;

    private DatabaseListing() {}

    public static List<String> lines(GattDatabase database) {
        List<String> lines = new ArrayList<>();
        for (Service service : database.services()) {
            lines.add(line(
                    service.startHandle(),
                    (service.isPrimary() ? "primary" : "secondary") + " service " + UuidNames.describe(service.uuid())
                            + label(service.attributes().get(0)) + ", to " + GattText.hex16(service.endHandle())));
            for (Service.Include include : service.includes()) {
                lines.add(line(
                        include.handle(),
                        "  includes " + UuidNames.describe(include.uuid()) + " at "
                                + GattText.hex16(include.startHandle()) + "-" + GattText.hex16(include.endHandle())));
            }
            service.characteristics().forEach(characteristic -> add(characteristic, lines));
        }
        lines.add("");
        lines.add("attributes: " + database.attributes().size() + ", services: "
                + database.services().size());
        lines.add("hash: " + GattText.hex(database.hash()) + " (as sent, least significant byte first)");
        return lines;
    }

    private static void add(Characteristic characteristic, List<String> lines) {
        lines.add(line(
                characteristic.declaration().handle(),
                "  characteristic " + describe(characteristic.attribute()) + ": "
                        + words(characteristic.properties())));
        lines.add(line(characteristic.valueHandle(), "    value " + content(characteristic.attribute())));
        for (Attribute descriptor : characteristic.descriptors()) {
            lines.add(line(descriptor.handle(), "    descriptor " + describe(descriptor) + " " + content(descriptor)));
        }
    }

    /** The attribute's type, with the standard name or the file's own. */
    static String describe(Attribute attribute) {
        return UuidNames.describe(attribute.type()) + label(attribute);
    }

    /** A value as text, cut after {@link #SHOWN_BYTES} bytes. */
    static String value(byte[] bytes) {
        return bytes.length <= SHOWN_BYTES
                ? GattText.show(bytes)
                : GattText.show(Arrays.copyOf(bytes, SHOWN_BYTES)) + "...";
    }

    private static String content(Attribute attribute) {
        byte[] bytes = attribute.value();
        String size = attribute.isStackOwned()
                ? "kept by the stack"
                : bytes.length + " of " + attribute.maxLength() + " bytes";
        return "[" + words(attribute.permissions()) + "] " + size + (bytes.length == 0 ? "" : ": " + value(bytes));
    }

    private static String label(Attribute attribute) {
        return attribute.name().isEmpty() ? "" : " " + Text.printable(attribute.name());
    }

    private static String words(Set<? extends Enum<?>> flags) {
        return flags.isEmpty() ? "none" : flags.stream().map(Choice::name).collect(Collectors.joining(", "));
    }

    private static String line(int handle, String text) {
        return GattText.hex16(handle) + "  " + text;
    }
}

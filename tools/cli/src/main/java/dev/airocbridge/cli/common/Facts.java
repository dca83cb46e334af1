package dev.airocbridge.cli.common;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.Identity;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints facts about boards and firmware in one way: a label and a value to a line. */
public final class Facts {
    private Facts() {}

    public static void line(PrintWriter out, String label, String format, Object... values) {
        out.println(String.format(Locale.ROOT, "%-14s", label) + String.format(Locale.ROOT, format, values));
    }

    /** The time in milliseconds, rounded to the microsecond. */
    public static double millis(Duration time) {
        return Math.round(time.toNanos() / 1e3) / 1e3;
    }

    /** What a chip may be, such as {@code CYW20819 or CYW20820}. */
    public static String names(List<Chip> chips) {
        return chips.isEmpty() ? "unknown" : chips.stream().map(Chip::name).collect(Collectors.joining(" or "));
    }

    public static void chips(ObjectNode node, List<Chip> chips) {
        node.put("chip", chips.isEmpty() ? "unknown" : chips.get(0).name());
        chips.stream().map(Chip::name).forEach(node.putArray("possible_chips")::add);
    }

    /** Like {@link #identity(ObjectNode, Identity)}. A loader that only names its chip has null for the versions. */
    public static void identity(ObjectNode node, Optional<Identity> chip, List<Chip> chips) {
        if (chip.isPresent()) {
            identity(node, chip.get());
        } else if (!chips.isEmpty()) {
            chips(node, chips);
            Stream.of(
                            "manufacturer",
                            "manufacturer_name",
                            "hci_version",
                            "hci_revision",
                            "lmp_version",
                            "lmp_subversion",
                            "build",
                            "firmware_version",
                            "chip_id")
                    .forEach(node::putNull);
        }
    }

    public static ObjectNode identity(ObjectNode node, Identity chip) {
        chips(node, chip.chips());
        node.put("manufacturer", chip.version().manufacturer())
                .put("manufacturer_name", chip.manufacturerName())
                .put("hci_version", chip.version().hciVersion())
                .put("hci_revision", chip.version().hciRevision())
                .put("lmp_version", chip.version().lmpVersion())
                .put("lmp_subversion", chip.version().lmpSubversion());
        if (chip.version().isAiroc()) {
            node.put("build", chip.build()).put("firmware_version", chip.firmwareVersion());
        }
        chip.config().ifPresent(config -> node.put("chip_id", config.chipId()));
        chip.localName().ifPresent(name -> node.put("local_name", name));
        chip.address().ifPresent(address -> node.put("address", address.toString()));
        return node;
    }
}

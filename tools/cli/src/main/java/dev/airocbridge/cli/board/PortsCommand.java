package dev.airocbridge.cli.board;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.hci.port.PortInfo;
import dev.airocbridge.hci.port.internal.ListedPort;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;

/** {@code airoc ports}. */
@Command(
        name = "ports",
        description = "List serial ports and mark the likely AIROC kits. It sends nothing.",
        footer = {"%nExamples:", "  airoc ports", "  airoc ports --json"})
public final class PortsCommand extends Job {
    @Override
    public int run() {
        List<PortInfo> ports = PortInfo.list();
        if (json) {
            print(document(ports));
        } else if (ports.isEmpty()) {
            err().println("No serial port was found. Check the USB cable, which must carry data, and the adapter's"
                    + " driver. '--port emulator' needs no board.");
        } else {
            table(ports).forEach(out()::println);
        }
        return Exit.OK;
    }

    public static List<String> table(List<PortInfo> ports) {
        int width = ports.stream().mapToInt(port -> port.name().length()).max().orElse(1);
        return ports.stream()
                .map(port -> String.format(
                                Locale.ROOT,
                                "%s %-" + width + "s  %-9s  %s%s",
                                port.likelyKit().isPresent() ? "*" : " ",
                                port.name(),
                                usbId(port),
                                port.description(),
                                port.likelyKit()
                                        .map(kit -> "  [" + kit + role(port, ports) + "]")
                                        .orElse(""))
                        .stripTrailing())
                .toList();
    }

    public static ObjectNode document(List<PortInfo> ports) {
        ObjectNode document = Json.object();
        ArrayNode list = document.putArray("ports");
        for (PortInfo port : ports) {
            list.addObject()
                    .put("name", port.name())
                    .put("description", port.description())
                    .put("usb_id", port.vendorId() < 0 ? null : usbId(port))
                    .put("serial_number", port.serialNumber())
                    .put("likely_kit", port.likelyKit().orElse(null));
        }
        return document;
    }

    private static String role(PortInfo port, List<PortInfo> all) {
        return ListedPort.isFirstOfKit(port, all)
                .map(first -> first ? "; probably HCI" : "; probably its log")
                .orElse("");
    }

    private static String usbId(PortInfo port) {
        return port.vendorId() < 0 ? "" : String.format(Locale.ROOT, "%04X:%04X", port.vendorId(), port.productId());
    }
}

package dev.airocbridge.testkit.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Wireshark's opinion of a btsnoop capture. */
public final class Tshark {
    private Tshark() {}

    /** Fails if the capture is unreadable, cut short or without HCI packets, or if any packet is malformed. */
    public static void assertWellFormed(Path capture) {
        assertThat(count(capture, "bthci_cmd || bthci_evt || bthci_acl"))
                .as("HCI packets in %s", capture)
                .isPositive();
        assertThat(fields(capture, "_ws.malformed", "frame.number", "_ws.col.Info"))
                .as("malformed packets in %s", capture)
                .isEmpty();
    }

    /** How many packets match a display filter, such as {@code btatt.opcode == 0x1b}. */
    public static int count(Path capture, String filter) {
        return fields(capture, filter, "frame.number").size();
    }

    /** These fields, joined by tabs, of each packet that matches a display filter. */
    public static List<String> fields(Path capture, String filter, String... fields) {
        LinuxPeer.prepare();
        List<String> command = new ArrayList<>(List.of("tshark", "-n", "-r", capture.toString(), "-Y", filter));
        command.addAll(List.of("-T", "fields", "-e", "frame.encap_type"));
        for (String field : fields) {
            command.addAll(List.of("-e", field));
        }
        try (Program tshark = Program.start(new ProcessBuilder(command))) {
            // The leading number tells packets from warnings.
            return tshark.awaitSuccess()
                    .lines()
                    .filter(line -> line.matches("\\d+\t.*"))
                    .map(line -> line.substring(line.indexOf('\t') + 1))
                    .toList();
        }
    }
}

package dev.airocbridge.system.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Wireshark's opinion of a capture. */
public final class Tshark {
    private static final String FROM_SERVER = "btatt.opcode & 1";

    private Tshark() {}

    /** Fails if the capture is unreadable, cut short or without HCI packets, or if any packet is malformed. */
    public static void assertWellFormed(Path capture) {
        assertThat(count(capture, "bthci_cmd || bthci_evt || bthci_acl"))
                .as("HCI packets in %s", capture)
                .isPositive();
        if (malformed(capture).isEmpty()) {
            return;
        }
        // tshark keeps one table of handles and requests for a link, so it misreads sound PDUs when both sides act as
        // GATT client. Each packet is then judged in the half of the traffic that belongs to its own server.
        for (String server : List.of("0", "1")) {
            Path half = Workspace.newFolder("half").resolve("server" + server + ".pcapng");
            String filter = "!((frame.p2p_dir == %1$s && btatt.opcode && !(%2$s)) || (frame.p2p_dir != %1$s && %2$s))"
                    .formatted(server, FROM_SERVER);
            try (Program tshark =
                    Program.start("tshark", "-r", capture.toString(), "-Y", filter, "-w", half.toString())) {
                tshark.awaitSuccess();
            }
            assertThat(malformed(half))
                    .as("malformed packets in %s, part of %s", half, capture)
                    .isEmpty();
        }
    }

    private static List<String> malformed(Path capture) {
        return fields(capture, "_ws.malformed", "frame.number", "_ws.col.Info");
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

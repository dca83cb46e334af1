package dev.airocbridge.cli.board;

import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** An HCI command as people type it. */
public final class RawCommand {
    private static final int H4_HEADER = 4;

    private RawCommand() {}

    /** An opcode or its name and then parameter bytes, or else a whole H4 packet. */
    public static Command parse(List<String> arguments) {
        String[] words = String.join(" ", arguments).strip().split("\\s+", 2);
        String first = words[0];
        String rest = words.length > 1 ? words[1] : "";
        String name = first.toUpperCase(Locale.ROOT).replace('-', '_').replaceFirst("^HCI_", "");
        for (Opcode opcode : Opcode.values()) {
            if (opcode.name().equals(name)) {
                return Command.of(opcode, rest);
            }
        }
        if (first.matches("(?i)(0x)?\\p{XDigit}{3,4}")) {
            return Command.of(Integer.parseInt(name.replace("0X", ""), 16), rest);
        }
        Require.that(
                first.matches("(?i)(0x)?0?1([\\p{XDigit}x:,-]*)"),
                "'" + Text.printable(first) + "' is not an opcode such as 0x1001, a name such as read-bd-addr, or the"
                        + " start of a packet such as 01 01 10 00");
        byte[] packet = Bytes.parseHex(first + " " + rest);
        Require.that(
                packet.length >= H4_HEADER && packet[0] == 1, "a packet is 01, the opcode, a length and parameters");
        Require.that(
                Bytes.u8(packet, 3) == packet.length - H4_HEADER,
                "the packet's length byte says " + Bytes.u8(packet, 3) + ", but " + (packet.length - H4_HEADER)
                        + " bytes follow it");
        return Command.of(Bytes.u16(packet, 1), Arrays.copyOfRange(packet, H4_HEADER, packet.length));
    }
}

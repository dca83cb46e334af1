package dev.airocbridge.cli.board;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An HCI command as people type it. */
public final class RawCommand {
    private static final int H4_HEADER = 4;

    private static final int OCF_BITS = 10;
    private static final int LAST_OGF = 0x3F;

    /** OGF and OCF as hcitool takes them: two numbers in hex, perhaps after its word {@code cmd}. */
    private static final Pattern OGF_OCF =
            Pattern.compile("(?is)(cmd\\s+)?(?:0x)?(\\p{XDigit}{1,2})\\s+(?:0x)?(\\p{XDigit}{1,4})(\\s.*)?");

    private RawCommand() {}

    public static boolean asksForList(List<String> arguments) {
        return String.join(" ", arguments).strip().equalsIgnoreCase("list");
    }

    /** Prints the commands that may be given by name. */
    public static void printKnown(PrintWriter out) {
        out.println("OPCODE  OGF   OCF     NAME");
        for (Opcode opcode : Opcode.values()) {
            out.printf(
                    Locale.ROOT,
                    "0x%04X  0x%02X  0x%04X  %s%n",
                    opcode.code(),
                    ogf(opcode),
                    ocf(opcode),
                    Choice.name(opcode));
        }
    }

    public static ObjectNode knownAsJson() {
        ObjectNode document = Json.object();
        ArrayNode list = document.putArray("commands");
        for (Opcode opcode : Opcode.values()) {
            list.addObject()
                    .put("name", Choice.name(opcode))
                    .put("opcode", opcode.code())
                    .put("ogf", ogf(opcode))
                    .put("ocf", ocf(opcode));
        }
        return document;
    }

    private static int ogf(Opcode opcode) {
        return opcode.code() >> OCF_BITS;
    }

    private static int ocf(Opcode opcode) {
        return opcode.code() % (1 << OCF_BITS);
    }

    /**
     * Parses a command given by OGF and OCF. A whole H4 packet also starts with 01, so OGF 1 needs {@code cmd} before
     * it, or an OCF with hcitool's leading zeros. No packet starts that way, since no command has OCF 0.
     */
    private static Optional<Command> byGroup(String text) {
        Matcher parts = OGF_OCF.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        int ogf = Integer.parseInt(parts.group(2), 16);
        int ocf = Integer.parseInt(parts.group(3), 16);
        if (ogf == 1 && parts.group(1) == null && !parts.group(3).matches("00..|0..")) {
            return Optional.empty();
        }
        Require.that(ogf <= LAST_OGF && ocf >> OCF_BITS == 0, "OGF is at most 0x3F, and OCF at most 0x3FF");
        return Optional.of(Command.of(ogf << OCF_BITS | ocf, Objects.requireNonNullElse(parts.group(4), "")));
    }

    /** An opcode, its name or its OGF and OCF, and then parameter bytes, or else a whole H4 packet. */
    public static Command parse(List<String> arguments) {
        String text = String.join(" ", arguments).strip();
        return byGroup(text).orElseGet(() -> byOpcode(text));
    }

    private static Command byOpcode(String text) {
        String[] words = text.split("\\s+", 2);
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
                "'" + Text.printable(first) + "' is not an opcode such as 0x1001, a name such as read-bd-addr, OGF and"
                        + " OCF such as 0x04 0x0001, or the start of a packet such as 01 01 10 00. 'hci list' has the names.");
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

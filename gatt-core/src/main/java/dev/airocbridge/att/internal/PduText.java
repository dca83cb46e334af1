package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** Names ATT PDUs in errors and warnings, as the specification and Wireshark do. */
public final class PduText {
    /** The most bytes of a PDU that are shown: enough for any search with a 128-bit type. */
    private static final int MAX_SHOWN = 23;

    private PduText() {}

    /** The PDU's name, such as {@code Exchange MTU Request}. */
    public static String name(int opcode) {
        return AttOpcode.of(opcode)
                .map(known -> Arrays.stream(known.name().split("_", -1))
                        .map(PduText::word)
                        .collect(Collectors.joining(" ")))
                .orElseGet(() -> String.format(Locale.ROOT, "opcode 0x%02X", opcode));
    }

    private static String word(String part) {
        return switch (part) {
            case "REQ" -> "Request";
            case "RSP" -> "Response";
            case "CMD" -> "Command";
            case "NTF" -> "Notification";
            case "IND" -> "Indication";
            case "CFM" -> "Confirmation";
            case "MTU" -> part;
            default -> part.charAt(0) + part.substring(1).toLowerCase(Locale.ROOT);
        };
    }

    /**
     * The PDU's name and bytes, such as {@code Read Request (0A 03 00)}. A value that we send may be a secret, so it is
     * left out.
     */
    public static String describe(byte[] pdu) {
        int opcode = Bytes.u8(pdu, 0);
        int header = switch (AttOpcode.of(opcode).orElse(AttOpcode.ERROR_RSP)) {
            case WRITE_REQ, HANDLE_VALUE_IND -> 3;
            case PREPARE_WRITE_REQ -> 5;
            default -> MAX_SHOWN;
        };
        String shown = Bytes.hex(Arrays.copyOf(pdu, Math.min(pdu.length, header)));
        return name(opcode) + " (" + shown + (pdu.length > header ? " ...)" : ")");
    }
}

package dev.airocbridge.hci.monitor.internal;

import dev.airocbridge.hci.airoc.internal.WicedHci;
import dev.airocbridge.hci.engine.EventText;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Frames and traced packets described in words. Link keys stay out, so HCI parameters and NVRAM data are not shown. */
public final class EventWords {
    private static final int NVRAM_EVENT = 0x0004;
    private static final int HANDLE_MASK = 0x0FFF;

    /** From Infineon's hci_control_api.h, like the names below. */
    private static final List<String> STATUSES = List.of(
            "success",
            "busy",
            "already connected",
            "not connected",
            "bad handle",
            "wrong state",
            "bad arguments",
            "failed",
            "unknown group",
            "unknown command",
            "client not subscribed",
            "out of memory",
            "disallowed");

    private static final Map<Integer, String> NAMES = Map.of(
            WicedHci.HCI_EVENT,
            "HCI trace of another kind",
            0x0008,
            "pairing complete",
            0x0009,
            "encryption changed",
            0x000B,
            "confirm pairing",
            0x000C,
            "device error",
            0x000D,
            "local address",
            0x000F,
            "buffer statistics",
            0xFF01,
            "ping reply");

    private EventWords() {}

    public static String frame(int opcode, byte[] payload) {
        String bytes = payload.length == 0 ? "no payload" : Bytes.hex(payload);
        String words = switch (opcode) {
            case WicedHci.STATUS_EVENT -> "status: " + status(payload);
            case WicedHci.VERSION -> "version: " + WicedHci.version(payload).orElse(bytes);
            case NVRAM_EVENT -> "NVRAM data: " + payload.length + " bytes, which can hold keys";
            default -> NAMES.getOrDefault(opcode, "unknown") + ": " + bytes;
        };
        return "0x" + HexFormat.of().withUpperCase().toHexDigits((short) opcode) + " " + words;
    }

    /** Describes the payload of a WICED HCI status event. */
    public static String status(byte[] payload) {
        boolean known = payload.length == 1 && Bytes.u8(payload, 0) < STATUSES.size();
        return known ? STATUSES.get(payload[0]) : "unknown (" + Bytes.hex(payload) + ")";
    }

    /** Describes an HCI packet, which starts with its H4 type. */
    public static String packet(byte[] packet) {
        if (packet.length < 3) {
            return Bytes.hex(packet);
        }
        return switch (packet[0]) {
            case Headers.COMMAND -> Opcode.describe(Bytes.u16(packet, 1));
            case Headers.EVENT -> event(Bytes.u8(packet, 1), Arrays.copyOfRange(packet, 3, packet.length));
            case Headers.ACL -> data("ACL", packet, 5);
            case Headers.ISO -> data("ISO", packet, 5);
            default -> data("SCO", packet, 4);
        };
    }

    private static String event(int code, byte[] parameters) {
        if (code == Event.COMMAND_COMPLETE && parameters.length >= 4) {
            return "Command Complete: " + reply(Bytes.u16(parameters, 1), Bytes.u8(parameters, 3));
        } else if (code == Event.COMMAND_STATUS && parameters.length >= 4) {
            return "Command Status: " + reply(Bytes.u16(parameters, 2), Bytes.u8(parameters, 0));
        } else if (code == Event.NUMBER_OF_COMPLETED_PACKETS) {
            return "Number Of Completed Packets";
        }
        return EventText.of(code, parameters).orElse("advertising or inquiry report");
    }

    private static String reply(int opcode, int status) {
        return Opcode.describe(opcode) + ", " + HciStatus.describe(status);
    }

    private static String data(String kind, byte[] packet, int header) {
        return String.format(
                Locale.ROOT,
                "%s data, handle 0x%04X, %d bytes",
                kind,
                Bytes.u16(packet, 1) & HANDLE_MASK,
                Math.max(0, packet.length - header));
    }
}

package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.util.ByteReader;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * Events in words, for the log (Core Vol 4, Part E, 7.7). Only the fields named here are shown, so a key or a passkey
 * cannot appear. An event that is not listed shows only its code and length.
 */
public final class EventText {
    /** Added to a subevent's code, to tell it from an event's. */
    private static final int LE = Event.LE_META << 8;

    /** Inquiry results and advertising reports, which can come by the thousand. */
    private static final Set<Integer> REPORTS = Set.of(0x02, 0x22, 0x2F, LE | 0x02, LE | 0x0B, LE | 0x0D, LE | 0x0F);

    private final ByteReader in;

    private EventText(byte[] parameters) {
        in = new ByteReader(parameters);
    }

    /** Describes the event. Empty for one that is too frequent to log. */
    public static Optional<String> of(int code, byte[] parameters) {
        EventText text = new EventText(parameters);
        int kind = code == Event.LE_META && parameters.length > 0 ? LE | text.in.u8() : code;
        if (REPORTS.contains(kind)) {
            return Optional.empty();
        }
        String plain = String.format(
                Locale.ROOT, "%sevent 0x%02X, %d bytes", kind == code ? "" : "LE sub", kind & 0xFF, parameters.length);
        try {
            return Optional.of(text.link(kind).or(() -> text.security(kind)).orElse(plain));
        } catch (MalformedPacketException e) {
            return Optional.of(plain + ", which is too short");
        }
    }

    private Optional<String> link(int kind) {
        return Optional.ofNullable(
                switch (kind) {
                    case 0x03 -> "Connection Complete: " + status() + handle() + ", " + address(0);
                    case 0x04 -> "Connection Request: " + address(0);
                    case 0x05 -> "Disconnection Complete: " + status() + handle() + ", reason " + status();
                    case 0x10 -> String.format(Locale.ROOT, "Hardware Error: code 0x%02X", in.u8());
                    case 0x12 -> "Role Change: " + status() + ", " + address(0) + role();
                    case 0x1A -> "Data Buffer Overflow";
                    case LE | 0x01 -> leConnection() + timing();
                    case LE | 0x0A, LE | 0x29 -> leConnection() + skip(12) + timing();
                    case LE | 0x03 -> "LE Connection Update Complete: " + status() + handle() + timing();
                    case LE | 0x04 -> "LE Read Remote Features Complete: " + status() + handle();
                    case LE | 0x06 ->
                        "LE Remote Connection Parameter Request" + handle() + ", intervals from " + in.u16() * 1.25
                                + " to " + in.u16() * 1.25 + " ms";
                    case LE | 0x07 ->
                        "LE Data Length Change" + handle() + ", " + in.u16() + " bytes out, " + skip(2) + in.u16()
                                + " in";
                    case LE | 0x0C ->
                        "LE PHY Update Complete: " + status() + handle() + ", " + phy() + " out, " + phy() + " in";
                    default -> null;
                });
    }

    private Optional<String> security(int kind) {
        return Optional.ofNullable(
                switch (kind) {
                    case 0x06 -> "Authentication Complete: " + status() + handle();
                    case 0x08, 0x59 -> "Encryption Change: " + status() + handle() + (in.u8() == 0 ? ", off" : ", on");
                    case 0x16 -> "PIN Code Request: " + address(0);
                    case 0x17 -> "Link Key Request: " + address(0);
                    case 0x18 -> "Link Key Notification: " + address(0);
                    case 0x30 -> "Encryption Key Refresh Complete: " + status() + handle();
                    case 0x31 -> "IO Capability Request: " + address(0);
                    case 0x32 -> "IO Capability Response: " + address(0);
                    case 0x33 -> "User Confirmation Request: " + address(0);
                    case 0x34 -> "User Passkey Request: " + address(0);
                    case 0x36 -> "Simple Pairing Complete: " + status() + ", " + address(0);
                    case 0x3B -> "User Passkey Notification: " + address(0);
                    case LE | 0x05 -> "LE Long Term Key Request" + handle();
                    default -> null;
                });
    }

    private String leConnection() {
        return "LE Connection Complete: " + status() + handle() + role() + ", peer " + address(in.u8());
    }

    private String timing() {
        return ", interval " + in.u16() * 1.25 + " ms, latency " + in.u16() + ", timeout " + in.u16() * 10 + " ms";
    }

    private String status() {
        return HciStatus.describe(in.u8());
    }

    private String handle() {
        return String.format(Locale.ROOT, ", handle 0x%04X", in.u16());
    }

    private String role() {
        return in.u8() == 0 ? ", as central" : ", as peripheral";
    }

    private Address address(int type) {
        return Address.fromWire(in.bytes(6), Address.Type.of(type));
    }

    private String phy() {
        int phy = in.u8();
        return phy == 3 ? "Coded" : phy + "M";
    }

    private String skip(int count) {
        in.skip(count);
        return "";
    }
}

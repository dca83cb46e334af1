package dev.airocbridge.security.internal.smp;

import dev.airocbridge.hci.util.Bytes;
import org.jspecify.annotations.Nullable;

/** The SMP commands, Core Vol 3, Part H, 3.3, each with the length of its parameters. */
enum SmpOpcode {
    PAIRING_REQUEST(0x01, 6),
    PAIRING_RESPONSE(0x02, 6),
    PAIRING_CONFIRM(0x03, 16),
    PAIRING_RANDOM(0x04, 16),
    PAIRING_FAILED(0x05, 1),
    ENCRYPTION_INFORMATION(0x06, 16),
    CENTRAL_IDENTIFICATION(0x07, 10),
    IDENTITY_INFORMATION(0x08, 16),
    IDENTITY_ADDRESS_INFORMATION(0x09, 7),
    SIGNING_INFORMATION(0x0A, 16),
    SECURITY_REQUEST(0x0B, 1),
    PAIRING_PUBLIC_KEY(0x0C, 64),
    PAIRING_DHKEY_CHECK(0x0D, 16),
    KEYPRESS_NOTIFICATION(0x0E, 1);

    private final int code;
    private final int length;

    SmpOpcode(int code, int length) {
        this.code = code;
        this.length = length;
    }

    static @Nullable SmpOpcode of(int code) {
        for (SmpOpcode opcode : values()) {
            if (opcode.code == code) {
                return opcode;
            }
        }
        return null;
    }

    /** For the log. Parameters are shown only of the commands that negotiate or refuse, which hold nothing secret. */
    static String describe(byte[] pdu) {
        SmpOpcode opcode = pdu.length == 0 ? null : of(pdu[0] & 0xFF);
        if (opcode == null) {
            return "an unknown command of " + pdu.length + " bytes";
        }
        if (pdu.length != 1 + opcode.length) {
            return opcode + " of the wrong length, " + pdu.length + " bytes";
        }
        return switch (opcode) {
            case PAIRING_REQUEST, PAIRING_RESPONSE, PAIRING_FAILED, SECURITY_REQUEST ->
                opcode + " " + Bytes.hex(pdu, 1, opcode.length);
            default -> opcode.toString();
        };
    }

    int length() {
        return length;
    }

    byte[] pdu(byte... parameters) {
        byte[] pdu = new byte[1 + parameters.length];
        pdu[0] = (byte) code;
        System.arraycopy(parameters, 0, pdu, 1, parameters.length);
        return pdu;
    }
}

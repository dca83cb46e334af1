package dev.airocbridge.security;

/** Why pairing or encryption failed: the reasons of Core Vol 3, Part H, 3.5.5, and those that SMP does not send. */
public enum SecurityFailure {
    PASSKEY_ENTRY_FAILED(0x01, "no passkey was entered"),
    OOB_NOT_AVAILABLE(0x02, "out-of-band data is not available"),
    AUTHENTICATION_REQUIREMENTS(0x03, "the security requirements cannot be met"),
    CONFIRM_VALUE_FAILED(0x04, "the passkey or the out-of-band data does not match"),
    PAIRING_NOT_SUPPORTED(0x05, "pairing is not supported or not allowed"),
    ENCRYPTION_KEY_SIZE(0x06, "the key would be too short"),
    COMMAND_NOT_SUPPORTED(0x07, "an SMP command is not supported"),
    UNSPECIFIED_REASON(0x08, "no reason was given"),
    REPEATED_ATTEMPTS(0x09, "the last attempt was too recent"),
    INVALID_PARAMETERS(0x0A, "an SMP command was malformed"),
    DHKEY_CHECK_FAILED(0x0B, "the key exchange could not be verified"),
    NUMERIC_COMPARISON_FAILED(0x0C, "the numbers were not confirmed"),
    BR_EDR_PAIRING_IN_PROGRESS(0x0D, "BR/EDR pairing is in progress"),
    CROSS_TRANSPORT_NOT_ALLOWED(0x0E, "cross-transport key derivation is not allowed"),
    KEY_REJECTED(0x0F, "a distributed key was rejected"),
    BUSY(0x10, "the device is not ready to pair"),
    /** No answer within 30 s. SMP then stays closed until the next connection. */
    TIMEOUT(-1, "no answer came within 30 s; reconnect to try again"),
    /** The peer no longer has the key of our bond. */
    BOND_LOST(-1, "the peer has lost its keys; forget the bond, or ask to pair again"),
    /** Pairing would replace a bond, and nobody asked for that. */
    BOND_EXISTS(-1, "pairing would replace a stored bond; forget the bond first, or allow its replacement"),
    ENCRYPTION_FAILED(-1, "the controller could not encrypt the link"),
    DISCONNECTED(-1, "the link ended");

    private final int code;
    private final String description;

    SecurityFailure(int code, String description) {
        this.code = code;
        this.description = description;
    }

    /** The reason in a Pairing Failed command, or -1 if there is none. */
    public int code() {
        return code;
    }

    public String description() {
        return description;
    }

    /** The reason with this code; {@link #UNSPECIFIED_REASON} for an unknown one. */
    public static SecurityFailure of(int code) {
        for (SecurityFailure failure : values()) {
            if (code > 0 && failure.code == code) {
                return failure;
            }
        }
        return UNSPECIFIED_REASON;
    }
}

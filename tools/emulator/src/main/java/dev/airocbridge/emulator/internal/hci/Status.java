package dev.airocbridge.emulator.internal.hci;

/** The error codes in use here, Core Vol 1, Part F. */
public final class Status {
    public static final int SUCCESS = 0x00;
    public static final int UNKNOWN_COMMAND = 0x01;
    public static final int UNKNOWN_CONNECTION = 0x02;
    public static final int PAGE_TIMEOUT = 0x04;
    public static final int AUTHENTICATION_FAILURE = 0x05;
    public static final int KEY_MISSING = 0x06;
    public static final int MEMORY_FULL = 0x07;
    public static final int CONNECTION_TIMEOUT = 0x08;
    public static final int CONNECTION_LIMIT = 0x09;
    public static final int CONNECTION_EXISTS = 0x0B;
    public static final int DISALLOWED = 0x0C;
    public static final int ACCEPT_TIMEOUT = 0x10;
    public static final int UNSUPPORTED_VALUE = 0x11;
    public static final int INVALID_PARAMETERS = 0x12;
    public static final int REMOTE_USER_TERMINATED = 0x13;
    public static final int LOCAL_HOST_TERMINATED = 0x16;
    public static final int REPEATED_ATTEMPTS = 0x17;
    public static final int PAIRING_NOT_ALLOWED = 0x18;
    public static final int UNSUPPORTED_REMOTE_FEATURE = 0x1A;
    public static final int RESPONSE_TIMEOUT = 0x22;
    public static final int PROCEDURE_COLLISION = 0x23;
    public static final int ENCRYPTION_MODE_NOT_ACCEPTABLE = 0x25;
    public static final int ADVERTISING_TIMEOUT = 0x3C;
    public static final int MIC_FAILURE = 0x3D;
    public static final int FAILED_TO_ESTABLISH = 0x3E;
    public static final int UNKNOWN_ADVERTISING_IDENTIFIER = 0x42;
    public static final int LIMIT_REACHED = 0x43;
    public static final int PACKET_TOO_LONG = 0x45;

    private Status() {}
}

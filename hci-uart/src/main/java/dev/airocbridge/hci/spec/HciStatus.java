package dev.airocbridge.hci.spec;

/** Controller error codes, Core Vol 1, Part F. Safe for any thread. */
public final class HciStatus {
    public static final int SUCCESS = 0x00;
    public static final int UNKNOWN_COMMAND = 0x01;
    public static final int UNKNOWN_CONNECTION = 0x02;
    public static final int AUTHENTICATION_FAILURE = 0x05;
    public static final int PIN_OR_KEY_MISSING = 0x06;
    public static final int COMMAND_DISALLOWED = 0x0C;
    public static final int UNSUPPORTED_FEATURE_OR_PARAMETER = 0x11;
    public static final int INVALID_PARAMETERS = 0x12;
    public static final int REMOTE_USER_TERMINATED = 0x13;
    public static final int UNSUPPORTED_REMOTE_FEATURE = 0x1A;
    public static final int UNACCEPTABLE_CONNECTION_PARAMETERS = 0x3B;

    private HciStatus() {}

    /** Such as {@code Command Disallowed (0x0C)}. */
    public static String describe(int status) {
        return String.format("%s (0x%02X)", name(status), status);
    }

    private static String name(int status) {
        return switch (status) {
            case 0x00 -> "Success";
            case 0x01 -> "Unknown HCI Command";
            case 0x02 -> "Unknown Connection Identifier";
            case 0x03 -> "Hardware Failure";
            case 0x04 -> "Page Timeout";
            case 0x05 -> "Authentication Failure";
            case 0x06 -> "PIN or Key Missing";
            case 0x07 -> "Memory Capacity Exceeded";
            case 0x08 -> "Connection Timeout";
            case 0x09 -> "Connection Limit Exceeded";
            case 0x0B -> "Connection Already Exists";
            case 0x0C -> "Command Disallowed";
            case 0x0D -> "Connection Rejected due to Limited Resources";
            case 0x0E -> "Connection Rejected due to Security Reasons";
            case 0x0F -> "Connection Rejected due to Unacceptable BD_ADDR";
            case 0x10 -> "Connection Accept Timeout Exceeded";
            case 0x11 -> "Unsupported Feature or Parameter Value";
            case 0x12 -> "Invalid HCI Command Parameters";
            case 0x13 -> "Remote User Terminated Connection";
            case 0x14 -> "Remote Device Terminated Connection due to Low Resources";
            case 0x15 -> "Remote Device Terminated Connection due to Power Off";
            case 0x16 -> "Connection Terminated by Local Host";
            case 0x17 -> "Repeated Attempts";
            case 0x18 -> "Pairing Not Allowed";
            case 0x1A -> "Unsupported Remote Feature";
            case 0x1E -> "Invalid LMP or LL Parameters";
            case 0x1F -> "Unspecified Error";
            case 0x20 -> "Unsupported LMP or LL Parameter Value";
            case 0x22 -> "LMP or LL Response Timeout";
            case 0x23 -> "LMP or LL Procedure Collision";
            case 0x25 -> "Encryption Mode Not Acceptable";
            case 0x28 -> "Instant Passed";
            case 0x29 -> "Pairing With Unit Key Not Supported";
            case 0x2A -> "Different Transaction Collision";
            case 0x2F -> "Insufficient Security";
            case 0x30 -> "Parameter Out Of Mandatory Range";
            case 0x37 -> "Secure Simple Pairing Not Supported by Host";
            case 0x3A -> "Controller Busy";
            case 0x3B -> "Unacceptable Connection Parameters";
            case 0x3C -> "Advertising Timeout";
            case 0x3D -> "Connection Terminated due to MIC Failure";
            case 0x3E -> "Connection Failed to be Established";
            case 0x43 -> "Limit Reached";
            case 0x44 -> "Operation Cancelled by Host";
            case 0x45 -> "Packet Too Long";
            default -> "error";
        };
    }
}

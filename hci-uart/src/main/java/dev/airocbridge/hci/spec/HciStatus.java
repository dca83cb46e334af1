package dev.airocbridge.hci.spec;

/** Controller error codes, Core Vol 1, Part F. Safe for any thread. */
public final class HciStatus {
    public static final int SUCCESS = 0x00;
    public static final int UNKNOWN_COMMAND = 0x01;
    public static final int UNKNOWN_CONNECTION = 0x02;
    public static final int PAGE_TIMEOUT = 0x04;
    public static final int AUTHENTICATION_FAILURE = 0x05;
    public static final int PIN_OR_KEY_MISSING = 0x06;
    public static final int CONNECTION_TIMEOUT = 0x08;
    public static final int CONNECTION_ALREADY_EXISTS = 0x0B;
    public static final int COMMAND_DISALLOWED = 0x0C;
    public static final int LIMITED_RESOURCES = 0x0D;
    public static final int UNSUPPORTED_FEATURE_OR_PARAMETER = 0x11;
    public static final int INVALID_PARAMETERS = 0x12;
    public static final int REMOTE_USER_TERMINATED = 0x13;
    public static final int REMOTE_LOW_RESOURCES = 0x14;
    public static final int REMOTE_POWER_OFF = 0x15;
    public static final int LOCAL_HOST_TERMINATED = 0x16;
    public static final int REPEATED_ATTEMPTS = 0x17;
    public static final int PAIRING_NOT_ALLOWED = 0x18;
    public static final int UNSUPPORTED_REMOTE_FEATURE = 0x1A;
    public static final int RESPONSE_TIMEOUT = 0x22;
    public static final int PROCEDURE_COLLISION = 0x23;
    public static final int UNIT_KEY_NOT_SUPPORTED = 0x29;
    public static final int DIFFERENT_TRANSACTION_COLLISION = 0x2A;
    public static final int CONTROLLER_BUSY = 0x3A;
    public static final int UNACCEPTABLE_CONNECTION_PARAMETERS = 0x3B;
    public static final int MIC_FAILURE = 0x3D;
    public static final int CONNECTION_FAILED_TO_BE_ESTABLISHED = 0x3E;

    private HciStatus() {}

    /** The code's name and number, such as {@code Command Disallowed (0x0C)}. */
    public static String describe(int status) {
        return String.format("%s (0x%02X)", name(status), status);
    }

    private static String name(int status) {
        return switch (status) {
            case SUCCESS -> "Success";
            case UNKNOWN_COMMAND -> "Unknown HCI Command";
            case UNKNOWN_CONNECTION -> "Unknown Connection Identifier";
            case 0x03 -> "Hardware Failure";
            case PAGE_TIMEOUT -> "Page Timeout";
            case AUTHENTICATION_FAILURE -> "Authentication Failure";
            case PIN_OR_KEY_MISSING -> "PIN or Key Missing";
            case 0x07 -> "Memory Capacity Exceeded";
            case CONNECTION_TIMEOUT -> "Connection Timeout";
            case 0x09 -> "Connection Limit Exceeded";
            case CONNECTION_ALREADY_EXISTS -> "Connection Already Exists";
            case COMMAND_DISALLOWED -> "Command Disallowed";
            case LIMITED_RESOURCES -> "Connection Rejected due to Limited Resources";
            case 0x0E -> "Connection Rejected due to Security Reasons";
            case 0x0F -> "Connection Rejected due to Unacceptable BD_ADDR";
            case 0x10 -> "Connection Accept Timeout Exceeded";
            case UNSUPPORTED_FEATURE_OR_PARAMETER -> "Unsupported Feature or Parameter Value";
            case INVALID_PARAMETERS -> "Invalid HCI Command Parameters";
            case REMOTE_USER_TERMINATED -> "Remote User Terminated Connection";
            case REMOTE_LOW_RESOURCES -> "Remote Device Terminated Connection due to Low Resources";
            case REMOTE_POWER_OFF -> "Remote Device Terminated Connection due to Power Off";
            case LOCAL_HOST_TERMINATED -> "Connection Terminated by Local Host";
            case REPEATED_ATTEMPTS -> "Repeated Attempts";
            case PAIRING_NOT_ALLOWED -> "Pairing Not Allowed";
            case UNSUPPORTED_REMOTE_FEATURE -> "Unsupported Remote Feature";
            case 0x1E -> "Invalid LMP or LL Parameters";
            case 0x1F -> "Unspecified Error";
            case 0x20 -> "Unsupported LMP or LL Parameter Value";
            case RESPONSE_TIMEOUT -> "LMP or LL Response Timeout";
            case PROCEDURE_COLLISION -> "LMP or LL Procedure Collision";
            case 0x25 -> "Encryption Mode Not Acceptable";
            case 0x28 -> "Instant Passed";
            case UNIT_KEY_NOT_SUPPORTED -> "Pairing With Unit Key Not Supported";
            case DIFFERENT_TRANSACTION_COLLISION -> "Different Transaction Collision";
            case 0x2F -> "Insufficient Security";
            case 0x30 -> "Parameter Out Of Mandatory Range";
            case 0x37 -> "Secure Simple Pairing Not Supported by Host";
            case CONTROLLER_BUSY -> "Controller Busy";
            case UNACCEPTABLE_CONNECTION_PARAMETERS -> "Unacceptable Connection Parameters";
            case 0x3C -> "Advertising Timeout";
            case MIC_FAILURE -> "Connection Terminated due to MIC Failure";
            case CONNECTION_FAILED_TO_BE_ESTABLISHED -> "Connection Failed to be Established";
            case 0x43 -> "Limit Reached";
            case 0x44 -> "Operation Cancelled by Host";
            case 0x45 -> "Packet Too Long";
            default -> "error";
        };
    }
}

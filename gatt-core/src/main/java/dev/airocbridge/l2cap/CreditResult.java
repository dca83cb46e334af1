package dev.airocbridge.l2cap;

/** Results of the credit-based connection responses, Core Vol 3, Part A, 4.23 and 4.26. */
public final class CreditResult {
    public static final int SUCCESS = 0x0000;
    public static final int SPSM_NOT_SUPPORTED = 0x0002;
    public static final int NO_RESOURCES = 0x0004;
    public static final int INSUFFICIENT_AUTHENTICATION = 0x0005;
    public static final int INSUFFICIENT_AUTHORIZATION = 0x0006;
    public static final int KEY_TOO_SHORT = 0x0007;
    public static final int INSUFFICIENT_ENCRYPTION = 0x0008;
    public static final int INVALID_SOURCE_CID = 0x0009;
    public static final int SOURCE_CID_IN_USE = 0x000A;
    public static final int UNACCEPTABLE_PARAMETERS = 0x000B;
    public static final int INVALID_PARAMETERS = 0x000C;

    private CreditResult() {}

    static boolean isPending(int result) {
        return result >= 0x000D && result <= 0x000F;
    }

    /** Whether some channels may have opened. With any other result, all are refused whatever the response lists. */
    static boolean mayOpenSome(int result) {
        return result == SUCCESS
                || result == NO_RESOURCES
                || result == INVALID_SOURCE_CID
                || result == SOURCE_CID_IN_USE;
    }

    public static String describe(int result) {
        String name = switch (result) {
            case SUCCESS -> "success";
            case SPSM_NOT_SUPPORTED -> "SPSM not supported";
            case NO_RESOURCES -> "no resources";
            case INSUFFICIENT_AUTHENTICATION -> "insufficient authentication";
            case INSUFFICIENT_AUTHORIZATION -> "insufficient authorization";
            case KEY_TOO_SHORT -> "encryption key too short";
            case INSUFFICIENT_ENCRYPTION -> "insufficient encryption";
            case INVALID_SOURCE_CID -> "invalid source CID";
            case SOURCE_CID_IN_USE -> "source CID already allocated";
            case UNACCEPTABLE_PARAMETERS -> "unacceptable parameters";
            case INVALID_PARAMETERS -> "invalid parameters";
            default -> "unknown";
        };
        return String.format("%s (L2CAP result 0x%04X)", name, result);
    }
}

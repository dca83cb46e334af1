package dev.airocbridge.gap;

import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.util.Require;

/**
 * Why a link ended. The constants are AIROC's {@code GATT_CONN_} values; any other HCI error code can occur too, so
 * compare with {@code equals}. Immutable.
 *
 * @param code 16 bits; from 2 to 255 it is an HCI error code
 */
public record DisconnectReason(int code) {
    /** The controller was lost or closed. */
    public static final DisconnectReason UNKNOWN = new DisconnectReason(0x00);
    /** The host ended the link because L2CAP or a protocol on it failed. */
    public static final DisconnectReason L2C_FAILURE = new DisconnectReason(0x01);

    public static final DisconnectReason TIMEOUT = new DisconnectReason(HciStatus.CONNECTION_TIMEOUT);
    public static final DisconnectReason TERMINATE_PEER_USER = new DisconnectReason(HciStatus.REMOTE_USER_TERMINATED);
    public static final DisconnectReason TERMINATE_LOCAL_HOST = new DisconnectReason(HciStatus.LOCAL_HOST_TERMINATED);
    public static final DisconnectReason LMP_TIMEOUT = new DisconnectReason(HciStatus.RESPONSE_TIMEOUT);
    public static final DisconnectReason FAIL_ESTABLISH =
            new DisconnectReason(HciStatus.CONNECTION_FAILED_TO_BE_ESTABLISHED);
    /** The attempt to connect was withdrawn. */
    public static final DisconnectReason CANCEL = new DisconnectReason(0x0100);

    public DisconnectReason {
        Require.inRange("a disconnect reason", code, 0, 0xFFFF);
    }

    /** The name and the code, such as {@code Connection Timeout (0x08)}. */
    @Override
    public String toString() {
        return switch (code) {
            case 0x00 -> "Unknown Reason (0x00)";
            case 0x01 -> "L2CAP Failure (0x01)";
            case 0x0100 -> "Cancelled (0x0100)";
            default -> HciStatus.describe(code);
        };
    }
}

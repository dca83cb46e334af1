package dev.airocbridge.security.internal.link;

import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;

/** Turns disconnections, HCI status codes and stray exceptions into the failures that the application sees. */
public final class SecurityFailures {

    private SecurityFailures() {}

    /** The failure for a link that ended. A lost controller is reported as such, and not as a failed pairing. */
    public static BluetoothException linkEnded(Disconnection how) {
        return how.cause() instanceof ControllerException lost
                ? lost
                : new PairingException(
                        SecurityFailure.DISCONNECTED, "the link ended before it was secured: " + how.reason());
    }

    /** Returns a {@link BluetoothException} unchanged, and wraps any other failure with {@code what} as its context. */
    public static BluetoothException explain(Throwable thrown, String what) {
        Throwable cause = EventLoop.unwrap(thrown);
        return cause instanceof BluetoothException known ? known : new BluetoothException(what + ": " + cause, cause);
    }

    /** How BR/EDR's controllers say that the peer does not have the key that we offered. */
    public static boolean isKeyRefusal(int status) {
        return status == HciStatus.PIN_OR_KEY_MISSING || status == HciStatus.AUTHENTICATION_FAILURE;
    }

    /** Whether both sides started a link manager procedure at once, which is no reason to give up. */
    public static boolean isCollision(int status) {
        return status == HciStatus.PROCEDURE_COLLISION || status == HciStatus.DIFFERENT_TRANSACTION_COLLISION;
    }

    /** The status of an Encryption Change or Key Refresh event that reports a failure. */
    public static PairingException ofEncryption(int status) {
        return new PairingException(
                SecurityFailure.ENCRYPTION_FAILED, "encryption failed: " + HciStatus.describe(status));
    }

    /** The warning for a link that has lost its encryption. */
    public static String refreshFailed(String cause) {
        return "the link was encrypted and its key refresh failed (" + cause + "), so it is disconnected";
    }

    /** The status with which Secure Simple Pairing ended. */
    public static PairingException ofSimplePairing(int status) {
        String said = HciStatus.describe(status);
        return switch (status) {
            case HciStatus.PAIRING_NOT_ALLOWED ->
                new PairingException(
                        SecurityFailure.PAIRING_NOT_SUPPORTED,
                        "the peer refused to pair: " + said + ". If it still has a bond with us, remove that there.");
            case HciStatus.REPEATED_ATTEMPTS -> new PairingException(SecurityFailure.REPEATED_ATTEMPTS);
            case HciStatus.AUTHENTICATION_FAILURE ->
                new PairingException(
                        SecurityFailure.UNSPECIFIED_REASON,
                        "the peer's user declined, or the passkeys differ: " + said);
            default -> new PairingException(SecurityFailure.UNSPECIFIED_REASON, "pairing failed: " + said);
        };
    }
}

package dev.airocbridge.security.internal.link;

import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;

/** Puts the ways in which securing a link can end badly into the application's terms. */
public final class SecurityFailures {
    private static final int REPEATED_ATTEMPTS = 0x17;
    private static final int PAIRING_NOT_ALLOWED = 0x18;

    private SecurityFailures() {}

    /** A controller that is lost is no fault of the pairing, and stays what it is. */
    public static BluetoothException linkEnded(Disconnection how) {
        return how.cause() instanceof ControllerException lost
                ? lost
                : new PairingException(
                        SecurityFailure.DISCONNECTED, "the link ended before it was secured: " + how.reason());
    }

    /** A failure of ours as it is; any other, such as one from the application's store, with what it prevented. */
    public static BluetoothException explain(Throwable thrown, String what) {
        Throwable cause = EventLoop.unwrap(thrown);
        return cause instanceof BluetoothException known ? known : new BluetoothException(what + ": " + cause, cause);
    }

    /** How BR/EDR's controllers say that the peer does not have the key that we offered. */
    public static boolean isKeyRefusal(int status) {
        return status == HciStatus.PIN_OR_KEY_MISSING || status == HciStatus.AUTHENTICATION_FAILURE;
    }

    /** The status with which Secure Simple Pairing ended. */
    public static PairingException ofSimplePairing(int status) {
        String said = HciStatus.describe(status);
        return switch (status) {
            case PAIRING_NOT_ALLOWED ->
                new PairingException(
                        SecurityFailure.PAIRING_NOT_SUPPORTED,
                        "the peer refused to pair: " + said + ". If it still has a bond with us, remove that there.");
            case REPEATED_ATTEMPTS -> new PairingException(SecurityFailure.REPEATED_ATTEMPTS);
            case HciStatus.AUTHENTICATION_FAILURE ->
                new PairingException(
                        SecurityFailure.UNSPECIFIED_REASON,
                        "the peer's user declined, or the passkeys differ: " + said);
            default -> new PairingException(SecurityFailure.UNSPECIFIED_REASON, "pairing failed: " + said);
        };
    }
}

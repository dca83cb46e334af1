package dev.airocbridge.hci.error;

/** Something did not happen within the time that the caller allowed. Safe for any thread. */
public final class DeadlineException extends BluetoothException {
    public DeadlineException(String message) {
        super(message);
    }
}

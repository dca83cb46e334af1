package dev.airocbridge.hci.error;

import org.jspecify.annotations.Nullable;

/**
 * The root of this library's exceptions. The message says what happened, in words fit to show a user. Safe for any
 * thread.
 */
public class BluetoothException extends RuntimeException {
    public BluetoothException(String message) {
        super(message);
    }

    public BluetoothException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}

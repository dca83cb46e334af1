package dev.airocbridge.hci.error;

import org.jspecify.annotations.Nullable;

/** A file cannot be used. The message names the file, the place in it and the cause. Safe for any thread. */
public final class BadFileException extends BluetoothException {
    public BadFileException(String message) {
        super(message);
    }

    public BadFileException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}

package dev.airocbridge.security;

import dev.airocbridge.hci.error.BluetoothException;

/** A link could not be paired or encrypted. Safe for any thread. */
public final class PairingException extends BluetoothException {
    private final SecurityFailure reason;

    public PairingException(SecurityFailure reason) {
        this(reason, reason.description());
    }

    public PairingException(SecurityFailure reason, String message) {
        super(message);
        this.reason = reason;
    }

    public SecurityFailure reason() {
        return reason;
    }
}

package dev.airocbridge.gap;

import dev.airocbridge.hci.error.BluetoothException;

/** An operation failed because its link ended, or was never made. Safe for any thread. */
public final class DisconnectedException extends BluetoothException {
    private final int reason;

    public DisconnectedException(String what, DisconnectReason reason) {
        super(what + ": " + reason);
        this.reason = reason.code();
    }

    public DisconnectReason reason() {
        return new DisconnectReason(reason);
    }
}

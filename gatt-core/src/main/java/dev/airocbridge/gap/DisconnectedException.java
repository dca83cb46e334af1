package dev.airocbridge.gap;

import dev.airocbridge.hci.error.BluetoothException;

/** An operation failed because its link ended, or was never made. Safe for any thread. */
public final class DisconnectedException extends BluetoothException {
    private final int reason;

    public DisconnectedException(String what, DisconnectReason reason) {
        super(what + ": " + reason);
        this.reason = reason.code();
    }

    /** The message is {@code what}, the reason, and then the advice. */
    public DisconnectedException(String what, DisconnectReason reason, String advice) {
        super(what + ": " + reason + ". " + advice);
        this.reason = reason.code();
    }

    public DisconnectReason reason() {
        return new DisconnectReason(reason);
    }
}

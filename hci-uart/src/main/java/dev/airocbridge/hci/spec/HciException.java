package dev.airocbridge.hci.spec;

import dev.airocbridge.hci.error.BluetoothException;

/** The controller, or the peer's link layer, refused something with an HCI error code. Safe for any thread. */
public final class HciException extends BluetoothException {
    private final int status;

    public HciException(String what, int status) {
        super(what + ": " + HciStatus.describe(status));
        this.status = status;
    }

    /** The HCI error code; see {@link HciStatus}. */
    public int status() {
        return status;
    }
}

package dev.airocbridge.gap;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;

/**
 * The end of a link. Immutable.
 *
 * @param reason {@link DisconnectReason#UNKNOWN} if the controller took the link with it
 * @param cause what the link's unfinished operations failed with: a {@link DisconnectedException}, or the
 *     {@code ControllerException} if the controller was lost or closed
 */
public record Disconnection(DisconnectReason reason, BluetoothException cause) {
    /** The reason, or else what became of the controller. */
    @Override
    public String toString() {
        return cause instanceof ControllerException ? String.valueOf(cause.getMessage()) : reason.toString();
    }
}

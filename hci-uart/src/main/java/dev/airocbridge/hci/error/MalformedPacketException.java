package dev.airocbridge.hci.error;

/** The controller or the peer sent bytes that do not fit the specification's layout. Safe for any thread. */
public final class MalformedPacketException extends BluetoothException {
    public MalformedPacketException(String message) {
        super(message);
    }
}

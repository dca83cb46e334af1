package dev.airocbridge.att;

import dev.airocbridge.hci.error.BluetoothException;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A GATT operation failed. A server's read or write handler throws it to answer with that status. Safe for any thread.
 */
public final class GattException extends BluetoothException {
    private final int code;
    private final int handle;
    private final @Nullable AttOpcode request;

    public GattException(GattStatus status) {
        this(status, 0);
    }

    public GattException(GattStatus status, int handle) {
        this(status, handle, "", null);
    }

    /** The message is {@code what}, then the status. */
    public GattException(GattStatus status, String what) {
        this(status, 0, what, null);
    }

    /** The message is {@code what}, then the status and the handle. */
    public GattException(GattStatus status, int handle, String what) {
        this(status, handle, what, null);
    }

    public GattException(GattStatus status, int handle, String what, @Nullable Throwable cause) {
        this(status, handle, what, cause, null);
    }

    /** A failure of the request, or the indication, that was waiting for the peer's answer. */
    public GattException(
            GattStatus status, int handle, String what, @Nullable Throwable cause, @Nullable AttOpcode request) {
        super(describe(status, handle, what), cause);
        this.request = request;
        this.code = status.code();
        this.handle = handle;
    }

    private static String describe(GattStatus status, int handle, String what) {
        String place = handle == 0 ? "" : String.format(Locale.ROOT, " at handle 0x%04X", handle);
        if (status.equals(GattStatus.INVALID_CONNECTION_ID)) {
            return what.isEmpty() ? "the connection has ended" : what;
        }
        // The codes of these statuses are our own, and would be mistaken for something that the peer sent.
        if (!what.isEmpty() && (status.equals(GattStatus.TIMEOUT) || status.equals(GattStatus.BAD_RESPONSE))) {
            return what + (place.isEmpty() ? "" : "," + place);
        }
        return (what.isEmpty() ? "" : what + ": ") + status + place;
    }

    public GattStatus status() {
        return GattStatus.of(code);
    }

    /** The attribute at fault, or 0 if there is none. */
    public int handle() {
        return handle;
    }

    /** The request or indication that the peer refused, or that was waiting when time ran out or the link ended. */
    public Optional<AttOpcode> request() {
        return Optional.ofNullable(request);
    }
}

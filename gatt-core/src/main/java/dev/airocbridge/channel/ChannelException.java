package dev.airocbridge.channel;

import dev.airocbridge.hci.error.BluetoothException;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** A channel did not open, or closed under an operation. Safe for any thread. */
public final class ChannelException extends BluetoothException {
    private final int result;

    /** The result is the one with which the peer refused, or 0 if it did not. */
    public ChannelException(String message, int result, @Nullable Throwable cause) {
        super(message, cause);
        this.result = result;
    }

    /** The L2CAP result with which the peer refused the channel, such as 0x0002 when nothing listens on the PSM. */
    public OptionalInt result() {
        return result == 0 ? OptionalInt.empty() : OptionalInt.of(result);
    }
}

package dev.airocbridge.channel;

import dev.airocbridge.hci.error.BluetoothException;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** A channel did not open, or closed under an operation. Safe for any thread. */
public final class ChannelException extends BluetoothException {
    private final int result;

    /**
     * Creates the exception. {@code result} is the L2CAP result code of the peer's refusal, or 0 if it did not refuse.
     */
    public ChannelException(String message, int result, @Nullable Throwable cause) {
        super(message, cause);
        this.result = result;
    }

    /** The L2CAP result with which the peer refused the channel, such as 0x0002 when nothing listens on the PSM. */
    public OptionalInt result() {
        return result == 0 ? OptionalInt.empty() : OptionalInt.of(result);
    }
}

package dev.airocbridge.hci.transport;

import dev.airocbridge.hci.error.ControllerException;
import org.jspecify.annotations.Nullable;

/** Where a transport builds incoming packets. Only the reading thread calls it, except for {@link #fail}. */
public interface PacketSink {
    /** An array of {@link Packets#MAX_SIZE} bytes, the same until it is published; null while there is no room. */
    byte @Nullable [] claim();

    /** Hands over the claimed array, which starts with one whole packet. */
    void publish(int length, long now);

    /** The transport cannot go on. Any thread. */
    void fail(ControllerException fault);
}

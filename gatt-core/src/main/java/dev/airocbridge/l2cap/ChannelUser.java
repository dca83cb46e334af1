package dev.airocbridge.l2cap;

import dev.airocbridge.hci.acl.PduSource;

/** The protocol on top of a channel. Its outgoing SDUs are pulled on an I/O thread; the rest is on the stack's. */
public interface ChannelUser extends PduSource {
    /** A whole SDU, borrowed until the call returns. A {@code MalformedPacketException} is counted, and ends nothing. */
    void onSdu(byte[] bytes, int offset, int length);

    /** The channel's MTUs have changed. */
    default void onReconfigured() {}

    /** Called once, when the channel has closed. */
    void onClosed();

    /** Whether this is an application's data, rather than a protocol of the stack whose answers have deadlines. */
    default boolean isApplication() {
        return false;
    }
}

package dev.airocbridge.hci.transport;

import dev.airocbridge.hci.time.internal.TimeSource;

/**
 * Turns bytes into HCI packets and back, with no I/O, thread or clock of its own.
 *
 * <p>One thread at a time decodes and one gathers, possibly at once. The driver gathers after each decode, whenever
 * there is something new to send, and at {@link #deadline()}.
 */
public interface Transport {
    /** Consumes bytes, and returns how far it got: short of the end only when the sink has no room. */
    int decode(byte[] bytes, int from, int to, long now);

    /** Fills the buffer with as much as may be sent now, and returns the length. */
    int gather(byte[] buffer, long now);

    /** When {@link #gather} next has work of its own, such as a retransmission. Any thread. */
    default long deadline() {
        return TimeSource.NEVER;
    }

    /** Whether the decoder is inside a packet, where {@link #onSilence} matters. */
    default boolean isMidPacket() {
        return false;
    }

    /** A read has waited about 100 ms and brought nothing. Called by the decoding thread. */
    default void onSilence() {}

    /** Forgets a half-built packet before the next bytes are decoded. Any thread. */
    void discardPartial();

    /**
     * Sets whether noise on the line is a fault. If not, as at start-up and around a change of speed, it is only
     * counted. Any thread.
     */
    void setStrict(boolean strict);
}

package dev.airocbridge.gatt.client;

import dev.airocbridge.hci.time.Pending;

/**
 * Writes that the peer applies together or not at all, Core Vol 3, Part G, 4.9.5. Safe for any thread; arrays are
 * copied. The peer has one prepare queue for each client, so other long and reliable writes wait until this one is
 * executed or closed. Applications do not implement it.
 */
public interface ReliableWrite extends AutoCloseable {
    default Pending<Void> prepare(int handle, byte[] value) {
        return prepare(handle, 0, value);
    }

    /** Queues the bytes at the peer, in as many parts as the MTU needs, and checks the echo of each. */
    Pending<Void> prepare(int handle, int offset, byte[] value);

    /**
     * Applies all that was prepared. If any {@link #prepare} failed, it applies nothing and fails with the same cause.
     */
    Pending<Void> execute();

    /** Discards all that was prepared. Does nothing after {@link #execute()}. */
    Pending<Void> cancel();

    /** Cancels without waiting. */
    @Override
    void close();
}

package dev.airocbridge.att;

import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import java.util.function.Consumer;

/**
 * A channel that carries ATT: a connection's own, or one that Enhanced ATT added. Safe for any thread. Applications do
 * not implement it.
 */
public interface AttBearer extends AutoCloseable {
    /** The MTU of an LE bearer until a larger one is agreed. */
    int DEFAULT_MTU = 23;

    /** The largest MTU that the stack offers. It holds the longest value in any PDU. */
    int MAX_MTU = 517;

    int MAX_VALUE_LENGTH = 512;

    /** The size of the opcode and handle before the value in a notification or a write. */
    int HEADER_SIZE = 3;

    /** The size of the counter and the MAC after the value in a signed write. */
    int SIGNATURE_SIZE = 12;

    /** The longest value of a signed write at the default MTU. It grows with the MTU. */
    int DEFAULT_MAX_SIGNED_LENGTH = DEFAULT_MTU - HEADER_SIZE - SIGNATURE_SIZE;

    int mtu();

    boolean isEnhanced();

    boolean isOpen();

    /** A snapshot of what waits to be sent. This walks the queue, so it is for diagnosis rather than for each value. */
    QueueDepth queueDepth();

    /** Hears each new MTU, on the stack's thread. */
    Registration onMtuChange(Consumer<? super Integer> listener);

    /** Completes when the bearer has closed, for whatever reason. */
    Pending<Void> closed();

    /** Closes the bearer, without waiting. Closing one that is not enhanced also disconnects its link. */
    @Override
    void close();

    /** A snapshot of a bearer's backlog. Immutable. Applications do not implement it. */
    interface QueueDepth {
        /** The number of notifications and write commands that wait in the host. */
        int values();

        /** The bytes that the waiting values take in the send queues. */
        int bytes();

        /** ACL packets of the whole link that the controller has not yet completed. */
        int packetsInController();
    }
}

package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.Reply;

/** The layer above an engine. Called on the stack's thread. */
public interface HciListener {
    /** Every event but replies and credits. It may throw {@code MalformedPacketException}, which is counted. */
    void onEvent(Event event);

    /** The reply to a command that has already failed with a timeout. */
    default void onLateReply(Reply reply) {}

    /** The controller is gone or closed, with all its links. Called once, and last. */
    void onFault(ControllerException fault);
}

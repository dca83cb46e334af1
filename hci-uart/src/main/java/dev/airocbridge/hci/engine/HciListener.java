package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Event;

/** The layer above an engine. Called on the stack's thread. */
public interface HciListener {
    /** Every event but replies and credits. It may throw {@code MalformedPacketException}, which is counted. */
    void onEvent(Event event);

    /** The controller is gone or closed, with all its links. Called once, and last. */
    void onFault(ControllerException fault);
}

package dev.airocbridge.att.internal;

import dev.airocbridge.att.Value;

/** A connection's ATT client. Called on the stack's thread, with values that are borrowed until the call returns. */
public interface ClientHandler {
    /** Once for each value, packed or not. */
    void onNotification(Value value);

    /** Must lead to one {@link Bearer#confirm}, now or later. */
    void onIndication(Bearer bearer, Value value);
}

package dev.airocbridge.att.internal;

import dev.airocbridge.att.Value;

/** A connection's ATT client. Called on the stack's thread, with values that are borrowed until the call returns. */
public interface ClientHandler {
    /** Called once for each notified value, also for those of a Multiple Handle Value Notification. */
    void onNotification(Value value);

    /** Called for each indication. It must lead to one {@link Bearer#confirm}, now or later. */
    void onIndication(Bearer bearer, Value value);
}

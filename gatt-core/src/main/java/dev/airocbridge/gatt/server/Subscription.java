package dev.airocbridge.gatt.server;

import dev.airocbridge.gatt.db.Characteristic;

/** What a client now wants to be sent of one characteristic. Immutable. Applications do not implement it. */
public interface Subscription {
    /** Whose configuration this is. */
    GattServer client();

    Characteristic characteristic();

    /** Whether it has enabled notifications. */
    boolean notifications();

    /** Whether it has enabled indications. */
    boolean indications();

    default boolean isActive() {
        return notifications() || indications();
    }
}

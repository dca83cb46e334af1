package dev.airocbridge.gatt.server;

import dev.airocbridge.gatt.db.Characteristic;

/**
 * Whether a client has enabled notifications or indications of one characteristic. Immutable. Applications do not
 * implement it.
 */
public interface Subscription {
    /** The client whose subscription this is. */
    GattServer client();

    Characteristic characteristic();

    /** Whether the client has enabled notifications. */
    boolean notifications();

    /** Whether the client has enabled indications. */
    boolean indications();

    default boolean isActive() {
        return notifications() || indications();
    }
}

package dev.airocbridge.gatt.server;

import dev.airocbridge.gatt.db.Characteristic;

/**
 * What a client now wants to be sent of one characteristic. Immutable.
 *
 * @param client whose configuration this is
 * @param characteristic what it configures
 * @param notifications whether it has enabled notifications
 * @param indications whether it has enabled indications
 */
public record Subscription(
        GattServer client, Characteristic characteristic, boolean notifications, boolean indications) {
    public boolean isActive() {
        return notifications || indications;
    }
}

package dev.airocbridge.gatt.client;

import dev.airocbridge.att.GattException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;

/**
 * A listener for a characteristic's notifications or indications. It follows the characteristic when the peer's
 * database changes. Safe for any thread. Applications do not implement it.
 */
public interface RemoteSubscription extends Registration {
    /** The characteristic, with its present handles. */
    RemoteCharacteristic characteristic();

    /** Stops the listener, and completes once the peer's CCCD holds only what other subscriptions need. */
    Pending<Void> unsubscribe();

    /**
     * Completes when the application ends the subscription. Fails with a {@link GattException} if anything else does:
     * the connection closes, or a changed database lacks the characteristic or refuses it.
     */
    Pending<Void> closed();

    /** Unsubscribes without waiting. */
    @Override
    void close();
}

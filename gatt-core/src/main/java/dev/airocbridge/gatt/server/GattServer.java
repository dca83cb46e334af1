package dev.airocbridge.gatt.server;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.MultiNotification;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.SecurityLevel;
import java.util.Set;

/**
 * The local GATT server's side of one connection: the client's subscriptions, features and caching state, and the way
 * to send it values. Sending does not change the value that clients read.
 *
 * <p>Safe for any thread. An array is copied before the call returns. A characteristic that is not in the served
 * database causes {@link IllegalArgumentException}. Applications do not implement this interface.
 */
public interface GattServer {
    /** The client's identity address if it is known, otherwise the one with which it connected. */
    Address peerIdentity();

    SecurityLevel securityLevel();

    /** Whether the client has proved on this link that it owns the bond with {@link #peerIdentity()}. */
    boolean isBonded();

    boolean isOpen();

    /**
     * The ATT MTU of the unenhanced bearer, as {@code Connection.mtu()} gives it. A notification on that bearer holds 3
     * bytes less. On LE it is 23 until either side exchanges it.
     */
    default int mtu() {
        return 23; // for a test's stand-in; the stack's own server overrides this
    }

    /**
     * Streams notifications without allocating, and reports congestion and transmission. Each value is checked against
     * the subscription and the link's security, so the sender can be taken before the client subscribes.
     *
     * @throws IllegalArgumentException if the characteristic lacks the notify property
     */
    ValueSender notifications(Characteristic characteristic);

    /** Queues one notification, without waiting. */
    SendResult notify(Characteristic characteristic, byte[] value);

    /**
     * Queues all of the values or none: as one PDU if the client and the MTU allow that, otherwise one by one.
     *
     * @throws IllegalArgumentException if a handle is not that of a value which can be notified
     */
    SendResult notify(MultiNotification values);

    /**
     * Queues an indication, and completes when the client confirms it. It fails with a {@link GattException} if the
     * client has not subscribed or may not have the value, if it does not fit the MTU, if 1,024 are already waiting, or
     * after 30 s without a confirmation.
     *
     * @throws IllegalArgumentException if the characteristic lacks the indicate property
     */
    Pending<Void> indicate(Characteristic characteristic, byte[] value);

    /** Queues an indication on this bearer of the connection, rather than on the first that the value fits. */
    Pending<Void> indicate(Characteristic characteristic, byte[] value, AttBearer bearer);

    /** The number of indications that are unconfirmed or waiting. */
    int pendingIndications();

    Subscription subscription(Characteristic characteristic);

    /** Completes once notifications or indications are enabled, and fails if the connection ends first. */
    Pending<Subscription> whenSubscribed(Characteristic characteristic);

    /**
     * Sets the subscription as if the client had written its CCCD. It also works for a characteristic that has no CCCD.
     */
    Pending<Void> setSubscription(Characteristic characteristic, Set<ClientConfiguration> configuration);

    Set<ClientFeature> clientFeatures();

    /**
     * Overrides the Client Supported Features that the client wrote. The stack itself restores a bonded client's
     * features.
     */
    Pending<Void> setClientFeatures(Set<ClientFeature> features);

    /**
     * Whether the client knows the present database. It is always change-aware for a client without
     * {@link ClientFeature#ROBUST_CACHING}.
     */
    CachingState cachingState();

    /** Overrides the state, which the stack otherwise advances, stores and restores by itself. */
    Pending<Void> setCachingState(CachingState state);

    /**
     * Success, or the error that this client would now get from the attribute's permissions and protection.
     *
     * @throws IllegalArgumentException if the opcode does not read, write, notify or indicate a value
     */
    GattStatus checkPermission(int handle, AttOpcode opcode);
}

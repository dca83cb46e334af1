package dev.airocbridge.cli.gatt;

import dev.airocbridge.att.Value;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.event.EventLog;
import dev.airocbridge.cli.event.Events;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.gatt.server.Subscription;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.SecurityLevel;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/** Reports what peers do with their links and with our database. */
public final class ServeLog {
    private final EventLog events;
    private final AtomicLong connections = new AtomicLong();
    private final AtomicLong writes = new AtomicLong();

    public ServeLog(EventLog events) {
        this.events = events;
    }

    long connections() {
        return connections.get();
    }

    long writes() {
        return writes.get();
    }

    /** Reports a new link, and then its changes and its end. */
    void watch(Connection connection) {
        connections.incrementAndGet();
        events.add(Events.connected(connection), () -> connection.peerIdentity() + " connected");
        watchChanges(connection);
        connection
                .closed()
                .thenAccept(end -> events.add(
                        Events.disconnected(connection, end),
                        () -> connection.peerIdentity() + " disconnected: " + end));
    }

    /** Reports a link's security and its enhanced bearers. */
    public void watchChanges(Connection connection) {
        AtomicReference<SecurityLevel> shown = new AtomicReference<>(SecurityLevel.NONE);
        connection.onSecurityChange(level -> {
            if (!level.equals(shown.getAndSet(level))) { // bonding is announced too, at the same level
                events.add(
                        Events.about(connection.peerIdentity(), "security").put("security", level.toString()),
                        () -> connection.peerIdentity() + " is now " + level);
            }
        });
        connection.onBearer(bearer -> events.add(
                Events.about(connection.peerIdentity(), "bearer").put("mtu", bearer.mtu()),
                () -> connection.peerIdentity() + " opened an EATT bearer, MTU " + bearer.mtu()));
    }

    /** Reports writes and subscriptions. */
    void watch(ServedDatabase served) {
        served.onWritten((client, value) -> written(client, served.database().attribute(value.handle()), value));
        watchSubscriptions(served);
    }

    public void watchSubscriptions(ServedDatabase served) {
        served.onSubscription(this::subscribed);
    }

    private void written(GattServer client, Attribute attribute, Value value) {
        if (!attribute.isStackOwned()) {
            writes.incrementAndGet();
            byte[] bytes = value.toByteArray();
            events.add(
                    Events.written(client.peerIdentity(), attribute.handle(), bytes),
                    () -> client.peerIdentity() + " wrote " + describe(attribute) + ": "
                            + DatabaseListing.value(bytes));
        }
    }

    private void subscribed(Subscription subscription) {
        Address peer = subscription.client().peerIdentity();
        Attribute attribute = subscription.characteristic().attribute();
        boolean active = subscription.isActive();
        events.add(
                Events.about(peer, active ? "subscribed" : "unsubscribed").put("handle", attribute.handle()),
                () -> peer + (active ? " subscribed to " : " unsubscribed from ") + describe(attribute));
    }

    private static String describe(Attribute attribute) {
        return GattText.hex16(attribute.handle()) + ", " + DatabaseListing.describe(attribute);
    }
}

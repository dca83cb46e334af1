package dev.airocbridge.system.sim;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.Value;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.host.Connection;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One node's end of one connection: it subscribes to the peer, takes its values and owns the flows towards it. */
final class End {
    private static final int NOTIFIED = Schema.handle(Schema.NOTIFIED);
    private static final int INDICATED = Schema.handle(Schema.INDICATED);

    final World world;
    final Node node;
    final @Nullable Node peer;
    final Connection connection;
    final GattClient client;
    final Flow indications;
    final Flow writes;
    final List<ChannelEnd> channels = new ArrayList<>();

    private final String name;
    private final List<Pump> pumps = new ArrayList<>();
    private final List<String> failures = new ArrayList<>();

    End(Node node, Connection connection) {
        this.node = node;
        this.connection = connection;
        world = node.world;
        peer = world.nodeAt(connection.peerAddress());
        client = connection.client();
        name = node + ">" + peer + "#" + node.ends.size();
        indications = new Flow(this, Flow.Kind.ACKNOWLEDGED);
        writes = new Flow(this, Flow.Kind.ACKNOWLEDGED);
        world.journal.note(this, connection.transport() + " connection");
        client.onValue(NOTIFIED, this::onValue);
        client.onValue(INDICATED, this::onValue);
        connection.onSecurityChange(level -> node.misbehave());
        connection.onBearer(bearer -> node.misbehave());
        connection.closed().thenAccept(this::onClosed);
        if (!world.isCalm()) {
            subscribe();
        }
    }

    private void subscribe() {
        if (world.dice.percent(70)) {
            expect("MTU exchange", client.exchangeMtu());
        }
        expect(
                "subscription",
                client.discover(Schema.SERVICE, Schema.NOTIFIED)
                        .then(found -> client.subscribe(found, value -> node.misbehave())));
        expect(
                "subscription",
                client.discover(Schema.SERVICE, Schema.INDICATED)
                        .then(found -> client.subscribeConfirming(
                                found, (value, confirm) -> world.clock.schedule(world.dice.upToMillis(50), confirm))));
    }

    void onValue(Value value) {
        receive(value);
        node.misbehave();
    }

    void receive(Value value) {
        world.values++;
        if (isDamaged()) {
            return;
        }
        if (value.length() < Flow.MIN_LENGTH || value.u16(0) >= world.flows.size()) {
            world.journal.violate(this, "nobody sent " + value);
        } else {
            world.flows.get(value.u16(0)).onArrival(this, value.toByteArray());
        }
    }

    private void onClosed(Disconnection how) {
        world.journal.tell(this, "closed: " + how.cause().getMessage());
        boolean explained = isDamaged() || node.hurt || (peer != null && (peer.hurt || world.mayPart(node, peer)));
        if (how.reason().equals(DisconnectReason.FAIL_ESTABLISH)) {
            world.journal.note(this, "link not established");
            explained |= node.losesLinks || (peer != null && peer.losesLinks);
        }
        world.journal.require(explained, this, "ended for no reason: " + how.reason());
    }

    boolean isDamaged() {
        return peer == null || peer.isDamaged() || node.isDamaged();
    }

    boolean isLe() {
        return connection.transport() == Transport.LE;
    }

    /** The future must complete, but the peer or the controller is free to refuse. */
    <T> Pending<T> attempt(String what, Pending<T> future) {
        return world.journal.track(this, what, future);
    }

    /** The future must succeed unless its bearer goes, or the peer's database changes under it. */
    <T> Pending<T> expect(String what, Pending<T> future) {
        attempt(what, future).whenComplete((value, wrapped) -> {
            if (wrapped != null && !isExcused(EventLoop.unwrap(wrapped))) {
                failures.add(what + " failed on a link that lived: " + wrapped.getMessage());
            }
        });
        return future;
    }

    private boolean isExcused(Throwable failure) {
        return failure instanceof GattException refusal
                && (refusal.status().equals(GattStatus.INVALID_CONNECTION_ID)
                        || (refusal.status().equals(GattStatus.DATABASE_OUT_OF_SYNC)
                                && peer != null
                                && peer.databaseChanged));
    }

    /** Order holds within a bearer, so each has a flow of its own. */
    Pump pump(Flow.Kind kind, ValueSender sender) {
        for (Pump pump : pumps) {
            if (pump.flow.kind == kind && pump.sender.bearer().equals(sender.bearer())) {
                return pump;
            }
        }
        Pump pump = new Pump(this, kind, sender);
        pumps.add(pump);
        return pump;
    }

    boolean isDrained() {
        return isDamaged()
                || (pumps.stream().allMatch(Pump::isDrained)
                        && channels.stream().allMatch(ChannelEnd::isDrained));
    }

    /** For when the world has come to rest. */
    void audit() {
        if (isDamaged()) {
            return;
        }
        pumps.forEach(Pump::audit);
        channels.forEach(ChannelEnd::audit);
        if (connection.isOpen()) {
            failures.forEach(failure -> world.journal.violate(this, failure));
            world.journal.require(connection.server().pendingIndications() == 0, this, "indications are stuck");
            for (AttBearer bearer : connection.bearers()) {
                AttBearer.QueueDepth depth = bearer.queueDepth();
                world.journal.require(
                        depth.values() + depth.bytes() + depth.packetsInController() == 0,
                        this,
                        "is left with " + depth);
            }
        }
    }

    @Override
    public String toString() {
        return name;
    }
}

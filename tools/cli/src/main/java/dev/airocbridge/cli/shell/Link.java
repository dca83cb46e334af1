package dev.airocbridge.cli.shell;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.gatt.CharacteristicFilter;
import dev.airocbridge.cli.gatt.LinkMixin;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteSubscription;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One connection, with what the shell has learnt and set up on it. */
final class Link {
    static final String UNSENT = "values from 'set' had not all been sent when the link ended";

    final int number;
    final Connection connection;

    /** Only the commands' thread uses it. */
    final List<RemoteSubscription> subscriptions = new ArrayList<>();

    private final LinkMixin options;
    private volatile String name = "";
    private volatile @Nullable RemoteDatabase database;
    private volatile Map<Integer, Uuid> types = Map.of();
    private @Nullable Pending<Void> unsent;

    Link(int number, Connection connection, LinkMixin options) {
        this.number = number;
        this.connection = connection;
        this.options = options;
        connection.client().onDatabaseChange(this::learn);
    }

    /** What the user called the peer, or else its address. */
    String name() {
        return name.isEmpty() ? connection.peerIdentity().toString() : name;
    }

    void name(String typed) {
        name = typed;
    }

    /**
     * The link's GATT client, after the MTU exchange. That can happen only once, so it is put off until the first
     * request, to let the user give {@code mtu N} first.
     */
    GattClient client() {
        options.exchangeMtu(connection);
        return connection.client();
    }

    /** The peer's database, discovered if need be. It stays available after the link has ended. */
    RemoteDatabase database() {
        RemoteDatabase known = database;
        if (known != null && !connection.isOpen()) {
            return known;
        }
        GattClient client = client();
        return learn(
                known == null ? options.discover(connection) : client.discover().await());
    }

    private RemoteDatabase learn(RemoteDatabase found) {
        if (!found.equals(database)) {
            Map<Integer, Uuid> all = new HashMap<>();
            for (RemoteCharacteristic each : found.characteristics()) {
                all.put(each.valueHandle(), each.uuid());
                each.descriptors().forEach(descriptor -> all.put(descriptor.handle(), descriptor.uuid()));
            }
            types = all;
            database = found;
        }
        return found;
    }

    /**
     * The characteristic with this value handle; empty before discovery. When given one, the GATT client warns if it
     * lacks the property being used.
     */
    Optional<RemoteCharacteristic> characteristicAt(int valueHandle) {
        return Optional.ofNullable(database)
                .flatMap(known -> new CharacteristicFilter(valueHandle, null, null)
                        .matches(known).stream().findFirst());
    }

    /** The type of the peer's attribute at this handle; null before discovery. */
    @Nullable
    Uuid typeAt(int handle) {
        return types.get(handle);
    }

    /** Notes that values are queued, for {@link #flush}. */
    void sending(ValueSender sender) {
        unsent = sender.flush();
    }

    /** Waits for queued values to leave, since a disconnect would discard them. Says whether they all have. */
    boolean flush(Duration timeout) {
        Pending<Void> last = unsent;
        unsent = null;
        return last == null || (last.awaitDone(timeout) && !last.isCompletedExceptionally());
    }

    ObjectNode toJson() {
        ObjectNode node = Json.object()
                .put("link", number)
                .put("peer", connection.peerIdentity().toString())
                .put("role", Choice.name(connection.role()))
                .put("handle", connection.handle())
                .put("mtu", connection.mtu())
                .put("security", connection.securityLevel().toString());
        if (connection.transport() == Transport.LE) {
            LinkFacts.timing(node, connection.timing());
            LinkFacts.phy(node, connection.phy());
            LinkFacts.dataLength(node, connection.dataLength());
        }
        return node;
    }
}

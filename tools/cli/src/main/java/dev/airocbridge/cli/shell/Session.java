package dev.airocbridge.cli.shell;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.att.Value;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.event.EventLog;
import dev.airocbridge.cli.event.Events;
import dev.airocbridge.cli.gatt.LinkMixin;
import dev.airocbridge.cli.gatt.ServeLog;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What lasts from one line to the next, and the events that happen in between. */
final class Session {
    /** The command, for its warnings. */
    final Job job;

    final BleHost host;
    final EventLog events;
    final Inbox inbox = new Inbox();
    final Links links;

    private final Duration timeout;
    private final ServeLog serveLog;
    private final long start = System.nanoTime();
    private volatile @Nullable ServedDatabase served;
    private volatile List<ScanResult> heard = List.of();

    /**
     * Starts to watch the host's connections.
     *
     * @param timeout how long a command waits for a peer to act, unless its line says otherwise
     */
    Session(Job job, BleHost host, EventLog events, LinkMixin options, Duration timeout) {
        this.job = job;
        this.host = host;
        this.events = events;
        this.timeout = timeout;
        links = new Links(options, inbox);
        serveLog = new ServeLog(events);
        host.onConnection(connection -> watch(links.add(connection)));
    }

    Duration timeout() {
        return timeout;
    }

    /** Takes {@code --timeout} from the line, if it has one. */
    Duration timeout(Words words) {
        return words.option("--timeout")
                .map(text -> Words.seconds("--timeout", text))
                .orElse(timeout);
    }

    /** Waits for this long. If the controller ends first, throws the cause. */
    void sleep(Duration time) {
        if (host.closed().awaitDone(time)) {
            host.closed().await();
        }
    }

    /** The devices of the last scan. */
    List<ScanResult> heard() {
        return heard;
    }

    void heard(List<ScanResult> devices) {
        heard = devices;
    }

    Optional<GattDatabase> served() {
        return Optional.ofNullable(served).map(ServedDatabase::database);
    }

    List<Attribute> servedAttributes() {
        return served().map(GattDatabase::attributes).orElse(List.of());
    }

    void serve(GattDatabase database) {
        ServedDatabase now = host.serve(database);
        inbox.discard(Inbox.SERVED);
        serveLog.watchSubscriptions(now);
        now.onWritten((client, value) -> written(client.peerIdentity(), database.attribute(value.handle()), value));
        served = now;
    }

    private void watch(Link link) {
        Connection connection = link.connection;
        String role = connection.role() == Role.CENTRAL ? " connected to " : " connected from ";
        events.add(
                Events.connected(connection).put("link", link.number),
                () -> "link " + link.number + role + connection.peerIdentity());
        connection.client().onValue(value -> received(link, value.handle(), value.toByteArray()));
        serveLog.watchChanges(connection);
        if (connection.transport() == Transport.LE) {
            connection.onTimingChange(timing -> changed(link, json -> LinkFacts.timing(json, timing)));
            connection.onPhyChange(phy -> changed(link, json -> LinkFacts.phy(json, phy)));
            connection.onDataLengthChange(length -> changed(link, json -> LinkFacts.dataLength(json, length)));
        }
        connection.closed().thenAccept(end -> {
            events.add(
                    Events.disconnected(connection, end).put("link", link.number),
                    () -> "link " + link.number + " disconnected: " + end);
            inbox.wake();
        });
    }

    private void changed(Link link, Function<ObjectNode, String> describe) {
        ObjectNode event =
                Events.about(link.connection.peerIdentity(), "changed").put("link", link.number);
        String text = describe.apply(event);
        events.add(event, () -> "link " + link.number + " is now at " + text);
    }

    /**
     * Reports a notification or indication and stores it. The event comes first, so that it precedes the reply of the
     * {@code expect} that takes the value.
     */
    private void received(Link link, int handle, byte[] value) {
        BigDecimal seconds = seconds();
        events.add(
                Events.value(link.connection.peerIdentity(), handle, value)
                        .put("link", link.number)
                        .put("seconds", seconds),
                () -> seconds + "  " + (links.open().size() > 1 ? "@" + link.number + " " : "")
                        + StandardValues.line(handle, link.typeAt(handle), value));
        inbox.add(link.number, handle, value);
    }

    private void written(Address peer, Attribute attribute, Value written) {
        if (!attribute.isStackOwned()) {
            byte[] value = written.toByteArray();
            BigDecimal seconds = seconds();
            events.add(
                    Events.written(peer, attribute.handle(), value).put("seconds", seconds),
                    () -> seconds + "  " + peer + " wrote "
                            + StandardValues.line(attribute.handle(), attribute.type(), value));
            inbox.add(Inbox.SERVED, attribute.handle(), value);
        }
    }

    private BigDecimal seconds() {
        return BigDecimal.valueOf(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start), 3);
    }
}

package dev.airocbridge.host;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.internal.AttSettings;
import dev.airocbridge.att.internal.Bearers;
import dev.airocbridge.att.internal.Eatt;
import dev.airocbridge.channel.ChannelMetric;
import dev.airocbridge.channel.internal.HostChannels;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.client.internal.ClientSettings;
import dev.airocbridge.gatt.client.internal.ClientView;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.server.internal.Servers;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.metrics.internal.Meters;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.l2cap.Channel;
import dev.airocbridge.l2cap.L2capLink;
import dev.airocbridge.sdp.GattRecord;
import dev.airocbridge.security.internal.HostSecurity;
import dev.airocbridge.security.internal.link.LinkSecurity;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sets up L2CAP, security, ATT and GATT on each new link, and keeps the connections that result. Stack thread, unless
 * noted.
 */
final class Connections {
    private final EventLoop loop;
    private final HostOptions options;
    private final Servers servers;
    private final AttSettings settings;
    private final HostChannels channels;
    private final ClientSettings clientSettings;
    private final Listeners<Connection> listeners;
    private final List<Connection> open = new CopyOnWriteArrayList<>();
    private final Map<Link, Connection> byLink = new HashMap<>();
    private final Queue<Connection> unaccepted = new ArrayDeque<>();
    private final Queue<Pending<Connection>> acceptors = new ArrayDeque<>();
    private @Nullable Throwable end;

    Connections(EventLoop loop, HostOptions options, Servers servers) {
        this.loop = loop;
        this.options = options;
        this.servers = servers;
        settings = new AttSettings(
                options.mtu(), options.queueBytes(), options.packing(), new Counters<>(AttMetric.class));
        channels = new HostChannels(options.queueBytes());
        clientSettings = new ClientSettings(
                options.gattCache().orElseGet(GattCache::inMemory), options.clientFeatures(), options.includeSearch());
        listeners = new Listeners<>(loop);
    }

    /** Any thread, as are {@link #metric}, {@link #channels}, {@link #bindTo}, {@link #listen} and {@link #accept}. */
    List<Connection> all() {
        return List.copyOf(open);
    }

    long metric(AttMetric metric) {
        return settings.counters().get(metric);
    }

    HostChannels channels() {
        return channels;
    }

    void bindTo(MeterRegistry registry, Meters meters) {
        for (AttMetric metric : AttMetric.values()) {
            meters.counter(registry, metric, () -> metric(metric));
        }
        for (ChannelMetric metric : ChannelMetric.values()) {
            meters.counter(registry, metric, () -> channels.metric(metric));
        }
        meters.gauge(registry, "airoc.connections", "Open connections", open::size);
    }

    Registration listen(Consumer<? super Connection> listener) {
        return listeners.add(listener);
    }

    Pending<Connection> accept() {
        return loop.submit(result -> {
            acceptors.removeIf(Pending::isDone);
            acceptors.add(result);
            handOut();
        });
    }

    void openLe(Link link, HostSecurity security) {
        L2capLink l2cap = new L2capLink(link, this::onFrameDropped);
        open(link, l2cap, l2cap.fixed(L2capLink.ATT_CID), security.attach(link, l2cap));
    }

    /** Makes a connection of a link and its ATT channel, and announces it. */
    Connection open(Link link, L2capLink l2cap, Channel att, LinkSecurity security) {
        Bearers bearers = new Bearers(att, settings);
        Connection connection = new Connection(
                link,
                security,
                bearers,
                new Eatt(l2cap, bearers, security, options.eatt()),
                channels.attach(l2cap, security),
                servers.attach(bearers, security),
                ClientView.open(bearers, security, clientSettings));
        open.add(connection);
        byLink.put(link, connection);
        link.onClose(how -> {
            open.remove(connection);
            byLink.remove(link);
            unaccepted.remove(connection);
        });
        listeners.fire(connection);
        if (link.role() == Role.PERIPHERAL) {
            link.whenEstablished(() -> {
                unaccepted.add(connection);
                handOut();
            });
        }
        return connection;
    }

    /** The link's connection. Throws what ended the link, if it has ended already. */
    Connection of(Link link) {
        Connection connection = byLink.get(link);
        if (connection == null) {
            link.checkOpen();
            throw new IllegalStateException("no connection was made of the " + link);
        }
        return connection;
    }

    /** Fails every waiting and future {@link #accept} with this reason. */
    void end(Throwable reason) {
        end = reason;
        handOut();
    }

    private void handOut() {
        while (!acceptors.isEmpty() && !unaccepted.isEmpty()) {
            if (acceptors.remove().complete(unaccepted.element())) {
                unaccepted.remove();
            }
        }
        while (end != null && !acceptors.isEmpty()) {
            acceptors.remove().completeExceptionally(end);
        }
    }

    /** The primary services being served. */
    List<GattRecord> services() {
        return servers.view().services().stream()
                .filter(Service::isPrimary)
                .map(service -> new GattRecord(service.uuid(), service.startHandle(), service.endHandle()))
                .toList();
    }

    void onFrameDropped() {
        settings.counters().increment(AttMetric.FRAMES_DROPPED);
    }
}

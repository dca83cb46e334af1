package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.MultiNotification;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.Value;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gap.ConnectionTiming;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.l2cap.Channel;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One connection's ATT bearers, which share a client and a server. Stack thread, unless noted. */
public final class Bearers {
    private final EventLoop loop;
    private final AttSettings settings;
    private final List<Bearer> open = new CopyOnWriteArrayList<>();
    private final Listeners<Bearer> listeners;
    private final MtuExchange mtuExchange;
    private final Bearer primary;
    private ServerHandler server = Bearers::refuse;
    private ClientHandler client = new NoClient();
    private volatile boolean clientAllowsMultiple;
    private volatile @Nullable Bearer notifying;

    /** Starts with the primary bearer, whose channel is LE's fixed one, or BR/EDR's to PSM 0x1F. */
    public Bearers(Channel first, AttSettings settings) {
        this.loop = first.link().loop();
        this.settings = settings;
        this.mtuExchange = new MtuExchange(this, settings.mtu());
        this.listeners = new Listeners<>(loop);
        this.primary = add(first);
    }

    /** The stack's event loop. Any thread may call this, {@link #settings}, {@link #primary} and {@link #all}. */
    public EventLoop loop() {
        return loop;
    }

    public AttSettings settings() {
        return settings;
    }

    public Bearer primary() {
        return primary;
    }

    /** The open bearers, the primary one first. */
    public List<Bearer> all() {
        return List.copyOf(open);
    }

    /** Hears of each bearer that opens, and again when it has closed: see {@link Bearer#isOpen()}. */
    public Registration onChange(Consumer<Bearer> listener) {
        return listeners.add(listener);
    }

    /**
     * Tells the application of something that no failed operation reports. Each text is reported once for each link.
     */
    public void warn(String message) {
        primary.channel().link().link().warnings().add(message);
    }

    /** Counts a breach of the protocol by the peer, and warns of it. */
    public void reportBreach(String message) {
        settings.counters().increment(AttMetric.PROTOCOL_ERRORS);
        warn(message);
    }

    /**
     * The longest time between two packets from the peer: the connection interval, with peripheral latency. Zero on
     * BR/EDR.
     */
    public Duration listeningInterval() {
        Link link = primary.channel().link().link();
        if (link.transport() != Transport.LE) {
            return Duration.ZERO;
        }
        ConnectionTiming timing = link.le().timing();
        return timing.interval().multipliedBy(timing.latency() + 1L);
    }

    /**
     * Completes, never exceptionally, once the notifications that are queued now have left on every bearer. If a
     * {@link SendGate} is closed by now, none of its values can be queued behind them.
     */
    public Pending<Void> drainNotifications() {
        Pending<Void> drained = loop.newPending();
        CompletableFuture.allOf(open.stream()
                        .filter(bearer -> bearer.outbox.notifications.fence())
                        .map(bearer -> bearer.whenTransmitted(bearer.outbox.notifications))
                        .toArray(CompletableFuture<?>[]::new))
                .whenComplete((done, closed) -> drained.complete(null));
        return drained;
    }

    public void setServer(ServerHandler handler) {
        server = handler;
    }

    public void setClient(ClientHandler handler) {
        client = handler;
    }

    /** Whether the peer's client has set the Multiple Handle Value Notifications bit. */
    public void setClientAllowsMultiple(boolean allowed) {
        clientAllowsMultiple = allowed;
        open.forEach(Bearer::updatePacking);
    }

    /**
     * Agrees the primary bearer's MTU, and completes with it. A client may ask only once, so later calls get the same
     * result.
     */
    public Pending<Integer> exchangeMtu(int offer) {
        return mtuExchange.request(primary, offer);
    }

    /** A sender of notifications for this handle. The gate is asked for each value. Any thread. */
    public ValueSender notifications(int handle, SendGate gate) {
        return new QueueSender(notifyingBearer(), outbox -> outbox.notifications, handle, gate);
    }

    /**
     * Queues the values, whose handles the caller has checked: as one PDU if the client and the MTU allow it, and
     * otherwise one by one. The gate must not throw. Any thread.
     */
    public SendResult notifyMultiple(MultiNotification values, Function<MultiNotification, SendResult> gate) {
        return MultiSender.trySend(notifyingBearer(), values, clientAllowsMultiple, gate);
    }

    /** A sender of Write Commands for this handle, on the primary bearer. Any thread. */
    public ValueSender writeCommands(int handle, SendGate gate) {
        return new QueueSender(primary, outbox -> outbox.commands, handle, gate);
    }

    /**
     * The bearer for notifications. They keep to one while it lasts, which keeps them in order and lets them be packed.
     */
    private Bearer notifyingBearer() {
        Bearer chosen = notifying;
        return chosen != null && (chosen.isOpen() || chosen == primary) ? chosen : chooseNotifyingBearer();
    }

    private synchronized Bearer chooseNotifyingBearer() {
        Bearer chosen = notifying;
        if (chosen == null || !chosen.isOpen()) {
            chosen = open.stream()
                    .filter(Bearer::isOpen)
                    .max(Comparator.comparingInt(Bearer::mtu).thenComparing(Bearer::isEnhanced))
                    .orElse(primary);
            notifying = chosen;
        }
        return chosen;
    }

    /** Makes a bearer of a channel that has just opened. */
    public Bearer add(Channel channel) {
        Bearer bearer = new Bearer(this, channel);
        bearer.updatePacking();
        channel.bind(bearer);
        open.add(bearer);
        listeners.fire(bearer);
        return bearer;
    }

    void remove(Bearer bearer) {
        open.remove(bearer);
        listeners.fire(bearer);
    }

    boolean isPacking() {
        return settings.packing() && clientAllowsMultiple;
    }

    MtuExchange mtuExchange() {
        return mtuExchange;
    }

    ServerHandler server() {
        return server;
    }

    ClientHandler client() {
        return client;
    }

    /** The server until one is set. It refuses each request, and sends nothing for a command. */
    private static void refuse(Bearer bearer, byte[] bytes, int offset, int length) {
        bearer.respondError(Bytes.u8(bytes, offset), 0, GattStatus.REQUEST_NOT_SUPPORTED);
    }

    /** The client until one is set. It drops values, and confirms indications. */
    private static final class NoClient implements ClientHandler {
        @Override
        public void onNotification(Value value) {}

        @Override
        public void onIndication(Bearer bearer, Value value) {
            bearer.confirm();
        }
    }
}

package dev.airocbridge.bench.run;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttMetric;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Request;
import dev.airocbridge.bench.model.Route;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.protocol.ProtocolKind;
import dev.airocbridge.bench.result.Choice;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One connection, set up for one run. Each run has its own, since a link agrees its MTU only once. */
final class Session {
    private static final Duration CENTRALS_LINGER = Duration.ofSeconds(2);

    private final Rig rig;
    private final Plan plan;
    private final Settings settings;
    private final Observer observer;
    private final Negotiation negotiation;
    private final Streams exchange;
    private final List<Stream> streams;

    /** Our ends of the link, the central's first. */
    private final List<Connection> ends = new ArrayList<>();

    private final @Nullable CentralSide client;
    private final @Nullable ChannelSide channel;
    private final AttBearer bearer;
    private final int size;
    private long packedBefore;
    private List<Object> radioBefore = List.of();

    /** Connects, and returns when values can flow. */
    Session(Rig rig, Plan plan, Settings given, Observer observer) {
        this.rig = rig;
        this.plan = plan;
        this.observer = observer;
        Settings asked = plan.selection().apply(given, plan.selection().assumed(), plan.usesChannel());
        negotiation = new Negotiation(rig, plan, asked);
        channel = plan.usesChannel() ? new ChannelSide(rig, plan, asked) : null;
        PeripheralSide server =
                rig.peripheral == null ? null : new PeripheralSide(rig, plan, rig.peripheral, asked.mode());
        client = rig.central == null ? null : new CentralSide(rig, plan, rig.central, asked.mode());
        packedBefore = packedPdus();
        connect(server);
        settings = client == null ? meetRemoteCentral(asked) : meetPeripheral(client, asked);
        negotiation.changeTo(settings);
        exchange = new Streams(rig, plan, client, server);
        streams = exchange.all();
        if (channel != null) {
            channel.open(ends.get(0), settings.mode().peripheralSends() || exchange.kind() != ProtocolKind.TPUT);
        }
        exchange.open(channel, observer, this::checkOpen);
        bearer = Objects.requireNonNull(client != null ? client : server).bearer();
        int mtu = Math.min(bearer.mtu(), plan.isLe() ? exchange.kind().mostMtu() : settings.mtuToOffer(false));
        size = channel != null ? channel.size() : settings.sizeFor(mtu, plan.isLe(), bearer.isEnhanced());
        exchange.create(size, this::checkOpen);
        if (negotiation.isSetUpAtAnotherInterval()) {
            negotiation.askForInterval(ends.get(0));
        }
    }

    /**
     * Connects our two boards. Retries are reported on the stack's thread, and passed to the observer on this one.
     */
    private Connection connectOwn(Station central, PeripheralSide server, ConnectOptions options) {
        Queue<Integer> retries = new ConcurrentLinkedQueue<>();
        return rig.await(
                central.host().connect(server.station.address(plan.isLe()), options.withRetryListener(retries::add)),
                () -> {
                    while (!retries.isEmpty()) {
                        observer.waiting("the link failed to establish (0x3E); trying again, attempt "
                                + retries.remove() + " of " + options.attempts());
                    }
                });
    }

    private void connect(@Nullable PeripheralSide server) {
        Pending<Connection> accepted = server == null ? null : server.listen();
        if (rig.central != null) {
            ConnectOptions options = ConnectOptions.defaults()
                    .withTimeout(plan.timeout())
                    .withParameters(negotiation.firstParameters())
                    .withTransport(plan.isLe() ? Transport.LE : Transport.BR_EDR);
            ends.add(
                    server == null
                            ? Objects.requireNonNull(rig.remotePeripheral).apply(options)
                            : connectOwn(rig.central, server, options));
        } else {
            observer.waiting("waiting for a central to connect to "
                    + plan.selection().assumed().deviceName());
        }
        if (accepted != null) {
            rig.awaitUntil(accepted::isDone, plan.timeout(), "no central connected");
            ends.add(accepted.await());
        }
        Connection first = ends.get(0);
        rig.met(first);
        if (plan.isLe()) {
            negotiation.askForPhy(first);
            negotiation.askWhetherPeerHas2M(first);
            ends.forEach(negotiation::askForDataLength);
        }
    }

    /** Finds the peripheral's protocol, and returns the settings that go with it. */
    private Settings meetPeripheral(CentralSide central, Settings asked) {
        central.prepare(ends.get(0), (plan.usesChannel() ? Settings.DEFAULT : asked).mtuToOffer(plan.isLe()));
        ProtocolKind kind = central.peersKind();
        Settings decided;
        try {
            decided = plan.selection().apply(asked, kind, plan.usesChannel());
        } catch (IllegalArgumentException misfit) {
            throw new BluetoothException("the peer has the " + kind + " service, and " + misfit.getMessage(), misfit);
        }
        central.speak(kind, decided.mode());
        return decided;
    }

    /** Returns the settings to measure by. A remote central's pings need not wait for answers, so they are writes. */
    private Settings meetRemoteCentral(Settings asked) {
        Connection connection = ends.get(0);
        rig.await(connection.secure(plan.security()));
        if (plan.isLe() && asked.intervalMs() != Settings.AUTOMATIC) {
            negotiation.askForInterval(connection);
        }
        if (plan.usesChannel()) {
            observer.waiting("waiting for " + connection.peerIdentity() + " to open a channel on PSM "
                    + plan.channel().psm());
        }
        return asked.mode() == Mode.PING ? asked.withMode(Mode.WRITE) : asked;
    }

    /** The streams, with their protocol. */
    Streams exchange() {
        return exchange;
    }

    Settings settings() {
        return settings;
    }

    /** The address of the device at the other end from our first board. */
    String peer() {
        return ends.get(0).peerIdentity().toString();
    }

    List<Stream> streams() {
        return streams;
    }

    /** The period with which data arrives; 0 if it has none. */
    long cycleNanos() {
        return Math.round(negotiation.intervalMs(ends.get(0)) * 1e6)
                * (settings.mode().isRoundTrip() ? 2 : 1);
    }

    boolean isOpen() {
        return ends.stream().allMatch(Connection::isOpen);
    }

    /** Throws whatever has ended a board or the link. */
    void checkOpen() {
        rig.checkAlive();
        for (int i = 0; i < ends.size(); i++) {
            if (!ends.get(i).isOpen()) {
                throw rig.await(ends.get(i).closed()).cause();
            }
        }
        if (channel != null) {
            channel.checkOpen();
        }
    }

    /** Marks the start of the measured time. */
    void startWatching() {
        packedBefore = packedPdus();
        radioBefore = radioState();
    }

    /** Whether the interval, the PHY or the data length has changed since {@link #startWatching}. */
    boolean hasChanged() {
        return !radioState().equals(radioBefore);
    }

    private long packedPdus() {
        return rig.stations().stream()
                .mapToLong(station -> station.host().metric(AttMetric.MULTI_NOTIFICATIONS_SENT)
                        + station.host().metric(AttMetric.MULTI_NOTIFICATIONS_RECEIVED))
                .sum();
    }

    private List<Object> radioState() {
        Connection end = ends.get(0);
        return plan.isLe() ? List.of(end.timing().interval(), end.phy(), end.dataLength()) : List.of();
    }

    /** Each stream's route, going by all that it has carried. */
    List<Route> routesSoFar() {
        return routes(streams.stream()
                .map(stream ->
                        inForce(stream, meanSize(stream.bytes(), stream.read().values())))
                .toList());
    }

    /** Each stream's route, going by what it carried between these readings. */
    List<Route> routes(List<Stream.Reading> before, List<Stream.Reading> after) {
        return routes(IntStream.range(0, streams.size())
                .mapToObj(i -> inForce(
                        streams.get(i),
                        meanSize(
                                after.get(i).bytes() - before.get(i).bytes(),
                                after.get(i).values() - before.get(i).values())))
                .toList());
    }

    private List<Route> routes(List<Link> links) {
        return IntStream.range(0, streams.size())
                .mapToObj(i -> streams.get(i)
                        .route(
                                links.get(i),
                                links.size() == 1 ? null : links.get(1 - i),
                                i > 0 || !settings.mode().peripheralSends()))
                .toList();
    }

    private static int meanSize(long bytes, long values) {
        return (int) Math.round(bytes / (double) Math.max(1, values));
    }

    Request request() {
        return negotiation
                .request(inForce(streams.get(0), 0))
                .speaking(exchange.kind().toString());
    }

    Set<Choice> choices(Link link) {
        return negotiation.choices(link);
    }

    /**
     * The link settings in force for a stream.
     *
     * @param meanSize of the values that were counted, for when a remote device chose it
     */
    private Link inForce(Stream stream, int meanSize) {
        Connection end = ends.get(0);
        boolean sending = rig.stations().get(0).equals(stream.from());
        boolean ours = stream.source() != null && !exchange.pingsByReading();
        // A peer's brief run may be over before the first sample.
        int counted = meanSize != 0 || !stream.hasEnded()
                ? meanSize
                : meanSize(stream.bytes(), stream.read().values());
        Link link = new Link(
                settings.mode(),
                ours || counted == 0 ? size : counted,
                bearer.mtu(),
                negotiation.radio(end, sending),
                negotiation.intervalMs(end),
                negotiation.dataLength(end, sending),
                end.securityLevel().encrypted(),
                bearer.isEnhanced(),
                stream.equals(streams.get(0)) && packedPdus() > packedBefore);
        return channel == null ? link : channel.inForce(link, stream);
    }

    List<String> notes(Link link) {
        List<String> notes = negotiation.notes(link);
        if (hasChanged()) {
            notes.add("The link's settings kept changing, and the last are shown.");
        }
        notes.addAll(exchange.notes());
        return notes;
    }

    /** Disconnects. The peer's firmware revision is read only now, so that the read cannot change what is measured. */
    void close() {
        if (client != null && rig.hasRemoteEnd()) {
            client.firmwareRevision(Duration.ofSeconds(1).plusNanos(4 * cycleNanos()))
                    .ifPresent(rig::noteRemoteFirmware);
        }
        if (exchange.kind() != ProtocolKind.TPUT && rig.hasRemoteEnd()) {
            // Our last message has yet to leave, and a central expects to be the one that disconnects.
            ends.get(0)
                    .closed()
                    .awaitDone((client == null ? CENTRALS_LINGER : Duration.ZERO).plusNanos(8 * cycleNanos()));
        }
        ends.get(0).disconnect();
        ends.forEach(end -> rig.await(end.closed()));
    }
}

package dev.airocbridge.bench.run;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttMetric;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Request;
import dev.airocbridge.bench.model.Route;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Choice;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Transport;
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
    private final Rig rig;
    private final Plan plan;
    private final Settings settings;
    private final Observer observer;
    private final Negotiation negotiation;
    private final List<Stream> streams = new ArrayList<>();

    /** Our ends of the link, the central's first. */
    private final List<Connection> ends = new ArrayList<>();

    private final @Nullable CentralSide client;
    private final @Nullable ChannelSide channel;
    private final AttBearer bearer;
    private final int size;
    private long packedBefore;
    private List<Object> radioBefore = List.of();

    /** Connects, and returns when values can flow. */
    Session(Rig rig, Plan plan, Settings settings, Observer observer) {
        this.rig = rig;
        this.plan = plan;
        this.settings = settings;
        this.observer = observer;
        this.negotiation = new Negotiation(rig, plan, settings);
        channel = plan.usesChannel() ? new ChannelSide(rig, plan, settings) : null;

        PeripheralSide server = rig.peripheral == null ? null : new PeripheralSide(rig, plan, rig.peripheral);
        Sink remoteWrites = Sink.forRemoteSender(rig.time());
        if (server != null && rig.central == null) {
            server.receiveInto(remoteWrites); // before connecting, or the first counts would seem lost
        }
        packedBefore = packedPdus();
        client = connect(server);
        if (client == null) {
            awaitRemoteCentral(Objects.requireNonNull(server), remoteWrites);
        }
        bearer = client != null ? client.bearer : Objects.requireNonNull(server).bearer(ends.get(0));
        int mtu = Math.min(bearer.mtu(), plan.isLe() ? AttBearer.MAX_MTU : settings.mtuToOffer(false));
        if (channel != null) {
            channel.open(ends.get(0));
        }
        size = channel != null ? channel.size() : settings.sizeFor(mtu, plan.isLe(), bearer.isEnhanced());
        if (settings.mode().peripheralSends()) {
            streams.add(channel != null ? onChannel(channel, false) : fromPeripheral(server));
        }
        if (settings.mode().centralSends()) {
            streams.add(
                    channel != null
                            ? onChannel(channel, true)
                            : client == null
                                    ? new Stream("writes", null, null, rig.peripheral, remoteWrites)
                                    : fromCentral(client, server));
        }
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

    private @Nullable CentralSide connect(@Nullable PeripheralSide server) {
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
            observer.waiting("waiting for a central to connect to " + TputService.NAME);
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
        return rig.central == null
                ? null
                : new CentralSide(
                        rig,
                        plan,
                        rig.central,
                        first,
                        (plan.usesChannel() ? Settings.DEFAULT : settings).mtuToOffer(plan.isLe()));
    }

    private void awaitRemoteCentral(PeripheralSide server, Sink writes) {
        Connection connection = ends.get(0);
        Mode mode = settings.mode();
        rig.await(connection.secure(plan.security()));
        if (plan.isLe() && settings.intervalMs() != Settings.AUTOMATIC) {
            negotiation.askForInterval(connection);
        }
        if (plan.usesChannel()) {
            observer.waiting("waiting for " + connection.peerIdentity() + " to open a channel on PSM "
                    + plan.channel().psm());
            return;
        }
        String what = mode == Mode.DUPLEX ? "subscribe and write" : mode.centralSends() ? "write" : "subscribe";
        observer.waiting("waiting for " + connection.peerIdentity() + " to " + what);
        rig.awaitUntil(
                () -> {
                    checkOpen();
                    return (!mode.peripheralSends() || server.isSubscribed(connection, mode))
                            && (!mode.centralSends() || writes.values() > 0);
                },
                plan.timeout(),
                "the central did not " + what);
    }

    private Stream onChannel(ChannelSide side, boolean fromCentral) {
        Stream stream = side.stream(fromCentral);
        rig.awaitUntil(
                () -> {
                    checkOpen();
                    return stream.source() != null || stream.bytes() > 0;
                },
                plan.timeout(),
                "the channel is open, but the peer sent nothing on it");
        return stream;
    }

    private Stream fromPeripheral(@Nullable PeripheralSide server) {
        Mode mode = settings.mode();
        String name = mode == Mode.INDICATE ? "indications" : "notifications";
        Sink sink = server == null ? Sink.forRemoteSender(rig.time()) : Sink.expecting(size, rig.time());
        if (client != null) {
            client.subscribe(mode, sink);
        }
        if (server == null) {
            rig.awaitUntil(
                    () -> {
                        checkOpen();
                        return sink.values() > 0;
                    },
                    plan.timeout(),
                    "the peer accepted the subscription, but sent no " + name);
            return new Stream(name, null, null, rig.central, sink);
        }
        Connection connection = ends.get(ends.size() - 1);
        Source source = server.source(connection, server.bearer(connection), mode, size);
        return new Stream(name, rig.peripheral, source, rig.central, client == null ? null : sink);
    }

    private Stream fromCentral(CentralSide client, @Nullable PeripheralSide server) {
        boolean ping = settings.mode() == Mode.PING;
        if (server == null) {
            return new Stream(
                    ping ? "reads" : "writes", rig.central, ping ? client.reads() : client.writes(size), null, null);
        }
        Sink sink = Sink.expecting(size, rig.time());
        server.receiveInto(sink);
        return new Stream("writes", rig.central, ping ? client.pings(size) : client.writes(size), rig.peripheral, sink);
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
        return negotiation.request(inForce(streams.get(0), 0));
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
        boolean ours = stream.source() != null && !(settings.mode() == Mode.PING && stream.sink() == null);
        Link link = new Link(
                settings.mode(),
                ours || meanSize == 0 ? size : meanSize,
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
        for (Stream stream : streams) {
            if (stream.tally(false).faults() == null && settings.mode() != Mode.PING) {
                notes.add("Loss of " + stream.name() + " was not checked: "
                        + (stream.sink() == null
                                ? "only the remote device sees what arrives."
                                : "the remote device's values carry no sequence number."));
            } else if (stream.sink() != null && !stream.sink().checksContent()) {
                notes.add("Only the count in the " + stream.name() + " was checked: the bytes behind it are the remote"
                        + " device's own, so damage to them is not seen.");
            }
        }
        return notes;
    }

    /** Disconnects. The peer's firmware revision is read only now, so that the read cannot change what is measured. */
    void close() {
        if (client != null && rig.hasRemoteEnd()) {
            client.firmwareRevision(Duration.ofSeconds(1).plusNanos(4 * cycleNanos()))
                    .ifPresent(rig::noteRemoteFirmware);
        }
        ends.get(0).disconnect();
        ends.forEach(end -> rig.await(end.closed()));
    }
}

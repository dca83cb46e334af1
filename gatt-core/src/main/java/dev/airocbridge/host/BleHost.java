package dev.airocbridge.host;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.channel.ChannelMetric;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.PeerWarning;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gap.internal.Gap;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.gap.internal.LinkWarnings;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.gatt.server.internal.Servers;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.internal.ManagedController;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.Closing;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.host.internal.PeerFinder;
import dev.airocbridge.sdp.GattRecord;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.OobData;
import dev.airocbridge.security.PairingOutcome;
import dev.airocbridge.security.internal.HostSecurity;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A Bluetooth host on one controller: it serves a database, advertises, scans and connects, in any mix.
 *
 * <p>Safe for any thread. Each host has one stack thread, on which listeners run; they must not
 * wait. With {@link ControllerOptions#withRecovery}, the database, advertising, scans and background connects outlast a
 * lost controller. {@link #bindTo} shows the controller's meters and every {@link AttMetric} and {@link ChannelMetric} until the host is closed.
 */
public final class BleHost implements MeterBinder, AutoCloseable {
    private static final Duration SHUTDOWN_STEP_TIME = Duration.ofMillis(500);

    private final ManagedController controller;
    private final HostOptions options;
    private final EventLoop loop;
    private final Gap gap;
    private final HostSecurity security;
    private final PeerFinder peers;
    private final Servers servers;
    private final Connections connections;
    private final BrEdr bredr;
    private final Closing closing;
    private final Listeners<PeerWarning> warningListeners;

    private BleHost(ManagedController controller, HostOptions options) {
        this.controller = controller;
        this.options = options;
        loop = controller.loop();
        closing = new Closing(loop.time(), this::shutDown);
        gap = new Gap(controller, controller.info());
        gap.setParameterPolicy(options.parameterPolicy());
        warningListeners = new Listeners<>(loop);
        gap.onLink(link -> link.warnings().sendTo(this::announce));
        security = new HostSecurity(gap, options.security());
        peers = new PeerFinder(gap, security);
        servers = new Servers(loop, options.name(), options.eatt().maxBearers() > 0);
        connections = new Connections(loop, options, servers);
        bredr = new BrEdr(gap, security, options.mtu(), connections);
        gap.onLink(link -> {
            if (link.transport() == Transport.LE) {
                connections.openLe(link, security);
            }
        });
        controller
                .closed()
                .whenComplete((done, fault) -> loop.execute(() -> connections.end(
                        fault != null
                                ? fault
                                : new ControllerException(ControllerException.Kind.CLOSED, "the host is closed"))));
    }

    /** Opens the port with the default options. See {@link Controller#open} for how it blocks and fails. */
    public static BleHost open(Port port) {
        return open(ControllerOptions.of(port));
    }

    public static BleHost open(ControllerOptions controllerOptions) {
        return open(controllerOptions, HostOptions.defaults());
    }

    public static BleHost open(ControllerOptions controllerOptions, HostOptions options) {
        return on(Controller.open(controllerOptions), options);
    }

    /**
     * Takes over a controller whose radio is idle. Closing the host closes it.
     *
     * @throws IllegalStateException if it has a host already
     */
    public static BleHost on(Controller controller, HostOptions options) {
        BleHost host = new BleHost((ManagedController) controller, options);
        host.controller.attach(host.gap);
        try {
            host.security.start().await();
        } catch (RuntimeException e) {
            host.close();
            throw e;
        }
        return host;
    }

    /** The host's controller, for its identity, metrics, faults and raw commands. */
    public Controller controller() {
        return controller;
    }

    public HostOptions options() {
        return options;
    }

    /**
     * A result for the application to complete, from a listener for instance. Unlike a plain future, waiting for it runs a
     * virtual clock, and throws on the stack's thread.
     */
    public <T extends @Nullable Object> Pending<T> newPending() {
        return loop.newPending();
    }

    /** Serves this database to every client, in place of the one before. At first there are only GAP and GATT. */
    public ServedDatabase serve(GattDatabase database) {
        return servers.serve(database);
    }

    /**
     * Starts advertising, or changes what {@linkplain Advertising.Builder#set that set} advertises. Fails with a {@link
     * ControllerException} of the kind {@code UNSUPPORTED} if the chip lacks what it needs.
     */
    public Pending<Void> advertise(Advertising advertising) {
        return expectingPeers(gap.advertise(advertising));
    }

    /** Stops every advertising set. */
    public Pending<Void> stopAdvertising() {
        return gap.stopAdvertising();
    }

    public Pending<Void> stopAdvertising(int set) {
        return gap.stopAdvertising(set);
    }

    /**
     * The transmit power that the chip chose for a set on the air, in dBm. Only a chip with extended advertising tells
     * it.
     */
    public OptionalInt advertisingPower(int set) {
        return gap.advertisingPower(set);
    }

    public boolean isAdvertising() {
        return gap.isAdvertising();
    }

    /** Puts the peer on the accept list, and advertises for those on the list only. */
    public Pending<Void> listen(Address peer, Advertising advertising) {
        return peers.listen(peer, advertising);
    }

    /** Takes the peer off the accept list. Advertising stops with the last peer that was listened for. */
    public Pending<Void> stopListening(Address peer) {
        return peers.stopListening(peer);
    }

    /** Lets peers that know our address connect over BR/EDR. Fails with an {@code HciException} on an LE-only chip. */
    public Pending<Void> acceptBredr() {
        return expectingPeers(gap.acceptBredr(null));
    }

    /** Lets any peer connect over BR/EDR, and answers inquiries under this name. */
    public Pending<Void> acceptBredr(String discoverableAs) {
        return expectingPeers(gap.acceptBredr(discoverableAs));
    }

    public Pending<Void> stopAcceptingBredr() {
        return gap.stopAcceptingBredr();
    }

    private Pending<Void> expectingPeers(Pending<Void> onAir) {
        onAir.thenRun(security::preload);
        return onAir;
    }

    /** Completes with the oldest established connection that a peer made and no earlier call returned, once there is one. */
    public Pending<Connection> accept() {
        return connections.accept();
    }

    /** Hears of each new connection, in either role, before any of its data is handled. */
    public Registration onConnection(Consumer<? super Connection> listener) {
        return connections.listen(listener);
    }

    /**
     * Hears what the host worked around or withheld on any connection, such as a peer's breach of the specification. A
     * connection gives each warning once. While nobody listens, warnings are logged.
     */
    public Registration onWarning(Consumer<? super PeerWarning> listener) {
        return warningListeners.add(listener);
    }

    private void announce(PeerWarning warning) {
        if (warningListeners.isEmpty()) {
            LinkWarnings.log(warning);
        } else {
            warningListeners.fire(warning);
        }
    }

    /**
     * Accepts credit-based channels in LE or Enhanced Credit Based Flow Control mode, on a PSM from 1 to 255, on every
     * LE link. The listener gets each on the stack's thread. Closing the registration refuses further ones, and leaves
     * those that are open.
     *
     * @throws IllegalStateException if the PSM is being listened on already
     */
    public Registration listenForChannels(
            int psm, ChannelOptions channelOptions, Consumer<? super L2capChannel> listener) {
        return connections.channels().listen(psm, channelOptions, listener);
    }

    /** The open connections, oldest first. */
    public List<Connection> connections() {
        return connections.all();
    }

    /**
     * Starts scanning, and completes once the controller scans. Closing the registration removes this listener; the
     * scan stops with the last one.
     */
    public Pending<Registration> scan(ScanOptions scanOptions, Consumer<? super ScanResult> listener) {
        return peers.scan(scanOptions, listener);
    }

    /** Scans until a result passes the filters, or fails with a {@code DeadlineException}. */
    public Pending<ScanResult> find(ScanOptions scanOptions, Duration timeout) {
        return peers.find(scanOptions, timeout);
    }

    public Pending<Connection> connect(Address peer) {
        return connect(peer, ConnectOptions.defaults());
    }

    /**
     * Connects, or completes with the connection that there is already. An LE link that fails to establish is {@linkplain
     * ConnectOptions#withAttempts tried again}. Cancelling the result withdraws the attempt.
     */
    public Pending<Connection> connect(Address peer, ConnectOptions connectOptions) {
        if (connectOptions.transport() == Transport.BR_EDR) {
            return bredr.connect(peer, connectOptions);
        }
        Pending<Link> link = peers.connect(peer, connectOptions);
        Pending<Connection> result = link.then(made -> loop.submit(found -> found.complete(connections.of(made))));
        result.whenComplete((connection, failure) -> link.cancel(false));
        return result;
    }

    /**
     * Cancels the direct connection attempts to this peer, which fail with the reason {@code CANCEL}. Completes with
     * whether there were any.
     */
    public Pending<Boolean> cancelConnect(Address peer) {
        return peers.cancelConnect(peer);
    }

    /** Connects whenever the peer advertises, again after each disconnect, until cancelled. See {@link #onConnection}. */
    public Pending<Void> connectInBackground(Address peer, ConnectOptions connectOptions) {
        return peers.connectInBackground(peer, connectOptions);
    }

    /**
     * Stops connecting to the peer in the background, and completes with whether that was in progress. An existing
     * connection stays.
     */
    public Pending<Boolean> cancelBackgroundConnect(Address peer) {
        return peers.cancelBackgroundConnect(peer);
    }

    /** The GATT services that a peer lists in SDP, over BR/EDR. This needs no pairing. */
    public Pending<List<GattRecord>> browse(Address peer) {
        return bredr.browse(peer, ConnectOptions.defaults());
    }

    /**
     * Pairs over BR/EDR, even with a peer that has no GATT there. A link that is made for this ends afterwards.
     *
     * @param anew whether to pair even if that replaces a bond; otherwise a bond is checked by encrypting with it
     */
    public Pending<PairingOutcome> pairBredr(Address peer, ConnectOptions connectOptions, boolean anew) {
        return bredr.pair(peer, connectOptions, anew);
    }

    /** Adds the peer to the controller's filter accept list. Fails with an {@code HciException} if the list is full. */
    public Pending<Void> addToAcceptList(Address peer) {
        return expectingPeers(gap.addToAcceptList(peer));
    }

    public Pending<Void> removeFromAcceptList(Address peer) {
        return gap.removeFromAcceptList(peer);
    }

    public Pending<Void> clearAcceptList() {
        return gap.clearAcceptList();
    }

    public Set<Address> acceptList() {
        return gap.acceptList();
    }

    /** The address with which we advertise, scan and connect on LE now. */
    public Address address() {
        return gap.localAddress();
    }

    /** Uses a random address, or the controller's public one again. Connections keep the one they were made with. */
    public Pending<Void> setAddress(Address address) {
        return gap.setLocalAddress(address);
    }

    /** The public or static address under which peers bond with us, even while we use a private one. */
    public Address identityAddress() {
        return security.identityAddress();
    }

    public Pending<List<Bond>> bonds() {
        return security.bonds();
    }

    /** Removes a peer's bond, and says whether there was one. A connection to it stays as it is. */
    public Pending<Boolean> forget(Address peer) {
        return security.forget(peer);
    }

    /** Makes the data to hand to a peer out of band. It serves one pairing, and replaces any that was made before. */
    public Pending<OobData> createOobData() {
        return security.createOobData();
    }

    public long metric(AttMetric metric) {
        return connections.metric(metric);
    }

    /** The sum of a metric over all channels, open or closed. */
    public long metric(ChannelMetric metric) {
        return connections.channels().metric(metric);
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        controller.bindTo(registry);
        connections.bindTo(registry, controller.meters());
    }

    /** Completes on {@link #close()}, or fails with the fault that ended a controller without recovery. */
    public Pending<Void> closed() {
        return controller.closed();
    }

    /** Disconnects, saves the bonds and closes the controller, within 3 s. On the stack's thread it does not wait. */
    @Override
    public void close() {
        closing.run();
    }

    private void shutDown() {
        TimeSource time = loop.time();
        try (controller;
                servers) {
            gap.stopAdvertising();
            List<Pending<?>> steps =
                    gap.links().stream().<Pending<?>>map(Link::disconnect).toList();
            long deadline = time.deadline(SHUTDOWN_STEP_TIME);
            steps.forEach(step -> time.awaitQuietly(step, Duration.ofNanos(deadline - time.nanoTime())));
            time.awaitQuietly(security.flush(), SHUTDOWN_STEP_TIME);
        }
    }
}

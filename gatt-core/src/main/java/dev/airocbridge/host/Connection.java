package dev.airocbridge.host;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.EattOptions;
import dev.airocbridge.att.internal.Bearers;
import dev.airocbridge.att.internal.Eatt;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.channel.internal.LinkChannels;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.ConnectionTiming;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.gap.PeerWarning;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.PhyPair;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * A link to one peer, with our GATT client and our GATT server on it, whichever side connected.
 *
 * <p>Safe for any thread. Listeners run on the stack's thread and must not wait. On BR/EDR, the methods about timing,
 * PHY, data length and link layer features, and those that open channels, throw {@link IllegalStateException}.
 */
public final class Connection implements AutoCloseable {
    private static final Duration CLOSE_TIME = Duration.ofSeconds(1);

    private final Link link;
    private final LinkSecurity security;
    private final Bearers bearers;
    private final Eatt eatt;
    private final LinkChannels channels;
    private final GattServer server;
    private final GattClient client;
    private final Listeners<SecurityLevel> securityListeners;

    Connection(
            Link link,
            LinkSecurity security,
            Bearers bearers,
            Eatt eatt,
            LinkChannels channels,
            GattServer server,
            GattClient client) {
        this.link = link;
        this.security = security;
        this.bearers = bearers;
        this.eatt = eatt;
        this.channels = channels;
        this.server = server;
        this.client = client;
        securityListeners = new Listeners<>(link.loop());
        security.onChange(() -> securityListeners.fire(security.level()));
    }

    /** The GATT client, for using the peer's database. */
    public GattClient client() {
        return client;
    }

    /** The local GATT server's side of this connection, for sending notifications and indications to this peer. */
    public GattServer server() {
        return server;
    }

    /** The address with which the peer connected, private or not. */
    public Address peerAddress() {
        return link.peerAddress();
    }

    /** The peer's identity address if it is known, otherwise {@link #peerAddress()}. */
    public Address peerIdentity() {
        return security.peerIdentity();
    }

    /** Our own address when the link was made. */
    public Address localAddress() {
        return link.localAddress();
    }

    /** Our role on this link. */
    public Role role() {
        return link.role();
    }

    public Transport transport() {
        return link.transport();
    }

    /** The controller's connection handle, for raw HCI commands. */
    public int handle() {
        return link.handle();
    }

    /** The MTU of the unenhanced bearer. On LE it is 23 until either side's client exchanges it. */
    public int mtu() {
        return bearers.primary().mtu();
    }

    /** The open bearers, the unenhanced one first. */
    public List<AttBearer> bearers() {
        return List.copyOf(bearers.all());
    }

    /** Hears of each enhanced bearer that opens, whoever asked for it. */
    public Registration onBearer(Consumer<? super AttBearer> listener) {
        return bearers.onChange(bearer -> {
            if (bearer.isOpen()) {
                listener.accept(bearer);
            }
        });
    }

    /**
     * Opens one to five Enhanced ATT bearers, after encrypting the link if need be. It completes with those that the
     * peer accepted, and fails with a {@code GattException} if that is none.
     */
    public Pending<List<AttBearer>> openBearers(int count) {
        return openBearers(count, eatt.options().mtu(), eatt.options().mps());
    }

    /** Opens bearers as {@link #openBearers(int)} does, with other receive sizes than the host's {@link EattOptions}. */
    public Pending<List<AttBearer>> openBearers(int count, int mtu, int mps) {
        Require.inRange("the number of bearers", count, 1, EattOptions.MAX_PER_REQUEST);
        EattOptions sizes = eatt.options().withSizes(mtu, mps);
        return client.enableFeatures(Set.of(ClientFeature.EATT))
                .then(announced -> link.loop().call(() -> eatt.open(count, sizes)));
    }

    /**
     * Changes our receive sizes on up to five enhanced bearers. The MTU cannot shrink, and the MPS only if one bearer
     * is given.
     */
    public Pending<Void> reconfigureBearers(List<? extends AttBearer> which, int mtu, int mps) {
        List<AttBearer> chosen = List.copyOf(which);
        return link.loop().call(() -> eatt.reconfigure(chosen, mtu, mps));
    }

    /** Opens a credit-based channel with the default options. */
    public Pending<L2capChannel> openChannel(int psm) {
        return openChannel(psm, ChannelOptions.defaults());
    }

    /**
     * Opens an L2CAP channel in LE Credit Based Flow Control mode, to a PSM from 1 to 255. It first encrypts or pairs
     * if the options demand it. A refusal fails it with a {@code ChannelException}.
     */
    public Pending<L2capChannel> openChannel(int psm, ChannelOptions options) {
        return channels.open(psm, options);
    }

    /**
     * Opens one to five channels in Enhanced Credit Based Flow Control mode, as {@link #openChannel(int,
     * ChannelOptions)} does otherwise. It completes with those that the peer accepted, and fails if that is none.
     */
    public Pending<List<L2capChannel>> openEnhancedChannels(int psm, int count, ChannelOptions options) {
        return channels.openEnhanced(psm, count, options);
    }

    /** The open credit-based channels, whoever asked for them, oldest first. Enhanced ATT's are {@link #bearers()}. */
    public List<L2capChannel> channels() {
        return channels.all();
    }

    public SecurityLevel securityLevel() {
        return security.level();
    }

    /** Whether the peer has proved on this link that it owns one of our bonds. */
    public boolean isBonded() {
        return security.isBonded();
    }

    /** Encrypts with a bond's key, or pairs, until the link satisfies the level. Fails with a {@code PairingException}. */
    public Pending<SecurityLevel> secure(SecurityLevel required) {
        return link.loop().call(() -> security.raise(required));
    }

    public Pending<SecurityLevel> pair() {
        return pair(SecurityLevel.ENCRYPTED);
    }

    /**
     * Pairs anew, even if that replaces a bond. A peripheral can only send a Security Request, which its central may
     * answer by encrypting with the old key.
     */
    public Pending<SecurityLevel> pair(SecurityLevel required) {
        return link.loop().call(() -> security.pair(required));
    }

    /** Hears when the level changes, and also when {@link #isBonded()} does. */
    public Registration onSecurityChange(Consumer<? super SecurityLevel> listener) {
        return securityListeners.add(listener);
    }

    public ConnectionTiming timing() {
        return link.le().timing();
    }

    /**
     * Asks for new connection parameters, and completes with the timing then in force. Fails with an
     * {@code HciException} if the controller or the peer refuses.
     */
    public Pending<ConnectionTiming> updateParameters(ConnectionParameters parameters) {
        return link.le().updateParameters(parameters);
    }

    public Registration onTimingChange(Consumer<? super ConnectionTiming> listener) {
        return link.le().onTimingChange(listener);
    }

    public PhyPair phy() {
        return link.le().phy();
    }

    public Pending<PhyPair> updatePhy(Phy both) {
        return updatePhy(both, both);
    }

    /** Asks for these PHYs, and completes with those then in force, which the peer may have chosen otherwise. */
    public Pending<PhyPair> updatePhy(Phy tx, Phy rx) {
        return link.le().updatePhy(tx, rx);
    }

    /** Asks for the Coded PHY, preferring to send with this coding. The controller does not tell which it uses. */
    public Pending<PhyPair> updatePhy(Phy.Coding coding) {
        return link.le().updatePhy(coding);
    }

    public Registration onPhyChange(Consumer<? super PhyPair> listener) {
        return link.le().onPhyChange(listener);
    }

    public DataLength dataLength() {
        return link.le().dataLength();
    }

    /** Asks to send link layer packets with up to 27 to 251 bytes of payload. Completes with what is then in force. */
    public Pending<DataLength> updateDataLength(int txOctets) {
        return link.le().updateDataLength(txOctets);
    }

    public Registration onDataLengthChange(Consumer<? super DataLength> listener) {
        return link.le().onDataLengthChange(listener);
    }

    /** The peer's link layer features, as a mask for {@code LeFeature.isIn}. */
    public Pending<Long> readRemoteFeatures() {
        return link.le().remoteFeatures();
    }

    /** Reads the signal strength: in dBm on LE, and on BR/EDR in dB from the receiver's ideal range. */
    public Pending<Integer> readRssi() {
        return link.readRssi();
    }

    /** The warnings about this connection so far, oldest first. {@link BleHost#onWarning} hears them as they come. */
    public List<PeerWarning> warnings() {
        return link.warnings().all();
    }

    public boolean isOpen() {
        return link.isOpen();
    }

    /** Completes when the link has ended, for whatever reason, and never exceptionally. */
    public Pending<Disconnection> closed() {
        return link.closed().view();
    }

    /** Disconnects. Values that are still queued are discarded, so flush their sender first. */
    public Pending<Disconnection> disconnect() {
        return link.disconnect();
    }

    /**
     * Disconnects, and tells the peer this reason if HCI's Disconnect can carry it. Any other reason reaches only our
     * own listeners.
     */
    public Pending<Disconnection> disconnect(DisconnectReason reason) {
        return link.disconnect(reason);
    }

    /** Disconnects, and waits up to a second for that unless it is called on the stack's thread. */
    @Override
    public void close() {
        link.loop().time().awaitQuietly(disconnect(), CLOSE_TIME);
    }

    @Override
    public String toString() {
        return link.toString();
    }
}

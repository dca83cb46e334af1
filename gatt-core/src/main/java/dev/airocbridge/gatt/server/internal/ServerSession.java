package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.MultiNotification;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.att.internal.Bearers;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.server.CachingState;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.gatt.server.Subscription;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One connected client, and the parts of the server that all of its bearers share. */
final class ServerSession implements GattServer {
    final Servers servers;
    final EventLoop loop;
    final Bearers bearers;
    final LinkSecurity security;
    final Permissions permissions;
    final Subscriptions subscriptions;
    final Indications indications;
    final Caching caching;
    final BondedState bond;
    final Values values;

    private final Function<MultiNotification, SendResult> multiGate = this::checkAgain;
    private volatile int features;

    ServerSession(Servers servers, Bearers bearers, LinkSecurity security) {
        this.servers = servers;
        this.loop = servers.loop;
        this.bearers = bearers;
        this.security = security;
        permissions = new Permissions(this);
        subscriptions = new Subscriptions(this);
        indications = new Indications(this);
        caching = new Caching(this);
        bond = new BondedState(this);
        values = new Values(this);
    }

    void start() {
        bearers.setServer(new Dispatcher(this));
        Registration watch = security.onChange(this::onSecurityChanged);
        onSecurityChanged();
        bearers.primary().onClose(reason -> {
            watch.close();
            servers.clients.remove(this);
            subscriptions.onClosed();
        });
    }

    private void onSecurityChanged() {
        bond.onSecurityChanged();
        caching.announce();
    }

    void onDatabaseChanged(GattDatabase.Change change) {
        caching.onChanged(change); // first, while the old Service Changed is still subscribed
        subscriptions.dropRemoved();
        values.forgetLongReads();
        bond.save();
    }

    Served served() {
        return servers.latest();
    }

    GattDatabase view() {
        return servers.view();
    }

    int features() {
        return features;
    }

    void setFeatures(int bits) {
        features = bits;
        bearers.setClientAllowsMultiple(ClientFeature.MULTIPLE_HANDLE_VALUE_NOTIFICATIONS.isIn(bits));
    }

    @Override
    public Address peerIdentity() {
        return security.peerIdentity();
    }

    @Override
    public SecurityLevel securityLevel() {
        return security.level();
    }

    @Override
    public int mtu() {
        return bearers.primary().mtu();
    }

    @Override
    public boolean isBonded() {
        return security.isBonded();
    }

    @Override
    public boolean isOpen() {
        return bearers.primary().isOpen();
    }

    @Override
    public ValueSender notifications(Characteristic characteristic) {
        return stateOf(characteristic, Property.NOTIFY).sender();
    }

    @Override
    public SendResult notify(Characteristic characteristic, byte[] value) {
        SubscriptionState state = stateOf(characteristic, Property.NOTIFY);
        // A sender brings a queue with it, which a client that never subscribes should not cost.
        return state.bits == 0 ? state.refusal() : state.sender().trySend(value);
    }

    @Override
    public SendResult notify(MultiNotification multiple) {
        for (int i = 0; i < multiple.count(); i++) {
            Characteristic characteristic = withValueAt(multiple.handle(i));
            if (characteristic == null) {
                throw new IllegalArgumentException(String.format(
                        Locale.ROOT, "handle 0x%04X is not a characteristic's value", multiple.handle(i)));
            }
            SendResult verdict = stateOf(characteristic, Property.NOTIFY).check();
            if (!verdict.isAccepted()) {
                return verdict;
            }
        }
        return bearers.notifyMultiple(multiple, multiGate);
    }

    /** Checks the values once more, since another thread may have removed their service meanwhile. */
    private SendResult checkAgain(MultiNotification multiple) {
        SendResult verdict = SendResult.ACCEPTED;
        for (int i = 0; i < multiple.count() && verdict.isAccepted(); i++) {
            Characteristic characteristic = withValueAt(multiple.handle(i));
            verdict = characteristic == null
                    ? SendResult.NOT_SUBSCRIBED
                    : subscriptions.stateOf(characteristic).check();
        }
        return verdict;
    }

    private @Nullable Characteristic withValueAt(int handle) {
        Characteristic characteristic = served().database().characteristicAt(handle);
        return characteristic != null && characteristic.valueHandle() == handle ? characteristic : null;
    }

    @Override
    public Pending<Void> indicate(Characteristic characteristic, byte[] value) {
        return indications.add(stateOf(characteristic, Property.INDICATE), value, null);
    }

    @Override
    public Pending<Void> indicate(Characteristic characteristic, byte[] value, AttBearer bearer) {
        return indications.add(stateOf(characteristic, Property.INDICATE), value, bearer);
    }

    private SubscriptionState stateOf(Characteristic characteristic, Property needed) {
        return subscriptions.stateOf(served().require(characteristic, needed));
    }

    @Override
    public int pendingIndications() {
        return indications.size();
    }

    @Override
    public Subscription subscription(Characteristic characteristic) {
        return subscriptions.stateOf(served().require(characteristic)).subscription();
    }

    @Override
    public Pending<Subscription> whenSubscribed(Characteristic characteristic) {
        SubscriptionState state = subscriptions.stateOf(served().require(characteristic));
        Require.that(
                SubscriptionState.supportedBits(characteristic) != 0,
                characteristic + " can neither notify nor indicate");
        return loop.submit(result -> subscriptions.await(state, result));
    }

    @Override
    public Pending<Void> setSubscription(Characteristic characteristic, Set<ClientConfiguration> configuration) {
        SubscriptionState state = subscriptions.stateOf(served().require(characteristic));
        int bits = ClientConfiguration.toBits(configuration);
        Require.that(
                (bits & ~SubscriptionState.supportedBits(characteristic)) == 0,
                characteristic + " lacks a property for " + configuration);
        return loop.call(() -> subscriptions.configure(state, bits));
    }

    @Override
    public Set<ClientFeature> clientFeatures() {
        return ClientFeature.fromBits(features);
    }

    @Override
    public Pending<Void> setClientFeatures(Set<ClientFeature> newFeatures) {
        int bits = ClientFeature.toBits(newFeatures);
        return loop.call(() -> {
            setFeatures(bits);
            return bond.save();
        });
    }

    @Override
    public CachingState cachingState() {
        return caching.state();
    }

    @Override
    public Pending<Void> setCachingState(CachingState state) {
        return loop.call(() -> caching.override(state));
    }

    @Override
    public GattStatus checkPermission(int handle, AttOpcode opcode) {
        GattDatabase database = served().database();
        Attribute attribute = database.attributeAt(handle);
        return attribute == null ? GattStatus.INVALID_HANDLE : permissions.check(database, attribute, opcode);
    }

    @Override
    public String toString() {
        return "client " + peerIdentity();
    }
}

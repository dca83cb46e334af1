package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.Value;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.att.internal.Bearers;
import dev.airocbridge.gatt.client.CharacteristicDeclaration;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.IncludeDeclaration;
import dev.airocbridge.gatt.client.IndicationListener;
import dev.airocbridge.gatt.client.ReliableWrite;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteDescriptor;
import dev.airocbridge.gatt.client.RemoteSubscription;
import dev.airocbridge.gatt.client.ServiceDeclaration;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.internal.link.LinkSecurity;
import dev.airocbridge.uuid.Uuid;
import dev.airocbridge.uuid.UuidNames;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A view of a connection's client: it checks arguments, and turns each call into an {@link Operation}. */
public final class ClientView implements GattClient {
    private final ClientSession session;
    private final OperationOptions options;

    private ClientView(ClientSession session, OperationOptions options) {
        this.session = session;
        this.options = options;
    }

    /**
     * Starts the GATT client on these bearers; it ends when the primary bearer closes. Stack thread. Nothing is sent
     * before the first operation.
     */
    public static GattClient open(Bearers bearers, LinkSecurity security, ClientSettings settings) {
        return new ClientView(new ClientSession(bearers, security, settings), OperationOptions.DEFAULT);
    }

    @Override
    public GattClient withAuth(AuthRequirement requirement) {
        return new ClientView(session, new OperationOptions(requirement, options.timeout(), options.bearer()));
    }

    @Override
    public GattClient withTimeout(Duration timeout) {
        Require.that(!timeout.isNegative() && !timeout.isZero(), "a timeout must be longer than zero");
        return new ClientView(session, new OperationOptions(options.auth(), timeout, options.bearer()));
    }

    @Override
    public GattClient via(AttBearer bearer) {
        return new ClientView(session, options.via(session.bearers.primary().sibling(bearer)));
    }

    @Override
    public Pending<Integer> exchangeMtu() {
        return exchangeMtu(session.bearers.settings().mtu());
    }

    @Override
    public Pending<Integer> exchangeMtu(int offer) {
        Bearers bearers = session.bearers;
        Require.inRange(
                "the MTU", offer, AttBearer.DEFAULT_MTU, bearers.settings().mtu());
        return session.submit(session.operation(options.via(bearers.primary()), lease -> bearers.exchangeMtu(offer)));
    }

    @Override
    public Pending<RemoteDatabase> discover() {
        return session.database(options, false);
    }

    @Override
    public Pending<RemoteCharacteristic> discover(Uuid service, Uuid characteristic) {
        return session.withDeadline(
                options,
                () -> discover()
                        .map(database -> database.characteristic(service, characteristic)
                                .orElseThrow(() -> new GattException(
                                        GattStatus.ATTRIBUTE_NOT_FOUND,
                                        "the peer has no characteristic " + UuidNames.describe(characteristic)
                                                + " in a service " + UuidNames.describe(service)))));
    }

    @Override
    public Pending<RemoteDatabase> rediscover() {
        return session.database(options, true);
    }

    @Override
    public Registration onDatabaseChange(Consumer<? super RemoteDatabase> listener) {
        return session.tracker.changes.add(listener);
    }

    @Override
    public Pending<List<ServiceDeclaration>> discoverServices(HandleRange range) {
        return run(lease -> new Discovery(lease).services(range));
    }

    @Override
    public Pending<List<ServiceDeclaration>> discoverServices(HandleRange range, Uuid uuid) {
        return run(lease -> new Discovery(lease).servicesByUuid(range, uuid));
    }

    @Override
    public Pending<List<IncludeDeclaration>> discoverIncludes(HandleRange range) {
        return run(lease -> new Discovery(lease).includes(range));
    }

    @Override
    public Pending<List<CharacteristicDeclaration>> discoverCharacteristics(HandleRange range) {
        return run(lease -> new Discovery(lease).characteristics(range));
    }

    @Override
    public Pending<List<CharacteristicDeclaration>> discoverCharacteristics(HandleRange range, Uuid uuid) {
        return run(lease -> new Discovery(lease)
                .characteristics(range)
                .map(all ->
                        all.stream().filter(each -> each.uuid().equals(uuid)).toList()));
    }

    @Override
    public Pending<List<RemoteDescriptor>> discoverDescriptors(HandleRange range) {
        return run(lease -> new Discovery(lease).descriptors(range));
    }

    @Override
    public Pending<Boolean> serverSupportsEatt() {
        return run(GattService::serverSupportsEatt);
    }

    @Override
    public Pending<Set<ClientFeature>> enableFeatures(Set<ClientFeature> features) {
        int bits = ClientFeature.toBits(features);
        return run(lease -> GattService.enableFeatures(lease, bits).map(ClientFeature::fromBits));
    }

    @Override
    public Pending<byte[]> read(RemoteCharacteristic characteristic) {
        return session.submit(reading(0, AttBearer.MAX_VALUE_LENGTH).on(characteristic, Property.READ));
    }

    @Override
    public Pending<byte[]> read(int handle) {
        return read(handle, 0, AttBearer.MAX_VALUE_LENGTH);
    }

    @Override
    public Pending<byte[]> read(int handle, int offset, int maxLength) {
        return session.submit(reading(offset, maxLength).on(handle));
    }

    private Operation<byte[]> reading(int offset, int maxLength) {
        Require.inRange("an offset", offset, 0, AttBearer.MAX_VALUE_LENGTH);
        Require.that(maxLength > 0, "at least one byte must be read");
        return operation(lease -> Reads.value(lease, lease.handle(), offset, maxLength));
    }

    @Override
    public Pending<SortedMap<Integer, byte[]>> readByType(HandleRange range, Uuid type) {
        return session.submit(
                operation(lease -> Reads.byType(lease, range, type)).searching(range));
    }

    @Override
    public Pending<byte[]> readMultiple(int... handles) {
        return readSeveral(handles, Reads::multiple);
    }

    @Override
    public Pending<List<byte[]>> readMultipleVariable(int... handles) {
        return readSeveral(handles, Reads::multipleVariable);
    }

    private <T> Pending<T> readSeveral(int[] handles, Function<BearerLease, Pending<T>> procedure) {
        Require.that(handles.length >= 2, "a multiple read takes two or more handles");
        return session.submit(operation(procedure).on(handles).sized(1 + 2 * handles.length));
    }

    @Override
    public Pending<Void> write(RemoteCharacteristic characteristic, byte[] value) {
        return session.submit(writing(0, value).on(characteristic, Property.WRITE));
    }

    @Override
    public Pending<Void> write(int handle, byte[] value) {
        return write(handle, 0, value);
    }

    @Override
    public Pending<Void> write(int handle, int offset, byte[] value) {
        return session.submit(writing(offset, value).on(handle));
    }

    private Operation<Void> writing(int offset, byte[] value) {
        byte[] copy = Writes.checkedCopy(offset, value);
        return operation(lease -> session.writes.write(lease, offset, copy))
                .writing(offset == 0 ? AttBearer.HEADER_SIZE + copy.length : Operation.ALWAYS_PREPARED);
    }

    @Override
    public ReliableWrite beginReliableWrite() {
        return new ReliableWriteTransaction(session, options);
    }

    @Override
    public Pending<Void> writeCommand(RemoteCharacteristic characteristic, byte[] value) {
        boolean signs = characteristic.has(Property.AUTHENTICATED_SIGNED_WRITES);
        return session.submit(command(value)
                .on(characteristic, signs ? Property.AUTHENTICATED_SIGNED_WRITES : Property.WRITE_WITHOUT_RESPONSE));
    }

    @Override
    public Pending<Void> writeCommand(int handle, byte[] value) {
        return session.submit(command(value).on(handle));
    }

    private Operation<Void> command(byte[] value) {
        byte[] copy = Writes.checkedCopy(0, value);
        return operation(lease -> session.writes.command(lease, options.auth(), copy))
                .as(Operation.Kind.COMMAND);
    }

    @Override
    public Pending<ValueSender> writeCommands(RemoteCharacteristic characteristic) {
        return session.submit(stream().on(characteristic, Property.WRITE_WITHOUT_RESPONSE));
    }

    @Override
    public Pending<ValueSender> writeCommands(int handle) {
        return session.submit(stream().on(handle));
    }

    private Operation<ValueSender> stream() {
        return operation(lease -> lease.secure().map(secured -> session.streams.open(lease.handle(), lease.bearer)))
                .as(Operation.Kind.COMMAND);
    }

    @Override
    public Pending<RemoteSubscription> subscribe(
            RemoteCharacteristic characteristic, Consumer<? super Value> listener) {
        boolean indicate = characteristic.has(Property.INDICATE) && !characteristic.has(Property.NOTIFY);
        return subscribe(
                characteristic, indicate ? ClientConfiguration.INDICATION : ClientConfiguration.NOTIFICATION, listener);
    }

    @Override
    public Pending<RemoteSubscription> subscribe(
            RemoteCharacteristic characteristic, ClientConfiguration kind, Consumer<? super Value> listener) {
        return session.subscriptions.add(
                options, characteristic, kind, ValueListener.automatic(options.auth(), listener));
    }

    @Override
    public Pending<RemoteSubscription> subscribeConfirming(
            RemoteCharacteristic characteristic, IndicationListener listener) {
        return session.subscriptions.add(
                options,
                characteristic,
                ClientConfiguration.INDICATION,
                ValueListener.manual(options.auth(), listener));
    }

    @Override
    public Registration onValue(int handle, Consumer<? super Value> listener) {
        return session.dispatcher.add(Operation.checked(handle), ValueListener.automatic(options.auth(), listener));
    }

    @Override
    public Registration onValue(Consumer<? super Value> listener) {
        return session.dispatcher.add(Dispatcher.EVERY_HANDLE, ValueListener.automatic(options.auth(), listener));
    }

    private <T extends @Nullable Object> Operation<T> operation(Function<BearerLease, Pending<T>> procedure) {
        return session.operation(options, procedure);
    }

    private <T> Pending<T> run(Function<BearerLease, Pending<T>> procedure) {
        return session.submit(operation(procedure));
    }
}

package dev.airocbridge.bench.run;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.protocol.End;
import dev.airocbridge.bench.protocol.Pace;
import dev.airocbridge.bench.protocol.Protocol;
import dev.airocbridge.bench.protocol.ProtocolKind;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.gatt.server.Subscription;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.Comparator;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One of our boards in a session: it joins a {@link Protocol} to the stack, whichever way the values flow. */
abstract class Side implements End {
    private static final int CHARACTERISTICS_SHOWN = 8;

    /** How long a peer may take over its report, besides some connection events. It may still have values to read. */
    private static final Duration ANSWER_TIME = Duration.ofSeconds(5);

    final Rig rig;
    final Plan plan;
    final Station station;
    final Sink sink;

    // The benchmark's thread sets these while it connects, and the stack's thread reads them.
    private volatile @Nullable Connection connection;
    private volatile @Nullable Protocol protocol;
    private volatile @Nullable L2capChannel channel;
    private volatile @Nullable ValueSender writer;
    private volatile Mode mode = Mode.NOTIFY;
    private volatile @Nullable Source source;
    private volatile int size;
    private volatile long periodNanos;

    private ProtocolKind kind = ProtocolKind.TPUT;
    private @Nullable RemoteDatabase database;

    Side(Rig rig, Plan plan, Station station) {
        this.rig = rig;
        this.plan = plan;
        this.station = station;
        this.sink = new Sink(this, rig.time());
    }

    /** The bearer for the values. */
    abstract AttBearer bearer();

    final void speak(ProtocolKind newKind, Mode newMode) {
        kind = newKind;
        mode = newMode;
        protocol = newKind.create(this);
    }

    final ProtocolKind kind() {
        return kind;
    }

    final Protocol protocol() {
        return Objects.requireNonNull(protocol);
    }

    final void connected(Connection link) {
        connection = link;
    }

    final RemoteDatabase discover() {
        if (database == null) {
            database = rig.await(connection().client().discover());
        }
        return database;
    }

    final boolean receives() {
        return isCentral() ? mode.peripheralSends() : mode.centralSends();
    }

    /** Prepares for the run on this channel, or else on ATT. */
    final void open(@Nullable L2capChannel opened) {
        channel = opened;
        Protocol.Carrier out = protocol().carrier(isCentral());
        Protocol.Carrier in = protocol().carrier(!isCentral());
        boolean tput = kind == ProtocolKind.TPUT; // the other protocols have messages that flow against the values
        if (opened == null && isCentral() && !out.notified() && (!tput || (sends() && mode != Mode.PING))) {
            RemoteCharacteristic target = remote(out.uuid(), Property.WRITE_WITHOUT_RESPONSE);
            writer = rig.await(connection().client().via(bearer()).writeCommands(target));
        }
        protocol().open();
        if (opened != null && (receives() || !tput)) {
            opened.onSdu(protocol()::receive);
        } else if (opened == null && receives() && in.notified()) {
            subscribe(in.uuid(), mode == Mode.INDICATE ? Property.INDICATE : Property.NOTIFY, protocol()::receive);
        }
    }

    /** Whether the peer is ready for what we send. */
    final boolean isReady() {
        Protocol.Carrier out = protocol().carrier(isCentral());
        if (sends() && !isOnChannel() && out.notified()) {
            Subscription subscription = connection().server().subscription(local(out.uuid()));
            if (!(mode == Mode.INDICATE ? subscription.indications() : subscription.notifications())) {
                return false;
            }
        }
        return protocol().isReady();
    }

    /** Sets the size of the values, and how far apart they are; 0 if they are not paced. */
    final void expect(int valueSize, long period) {
        size = valueSize;
        periodNanos = period;
    }

    /** Creates the source of our values. */
    final Source openSource() {
        Source created = newSource();
        source = created;
        return created;
    }

    @Override
    public final long bytesSent() {
        Source opened = source;
        return opened == null ? 0 : opened.bytesGone();
    }

    Source newSource() {
        Pace pace = new Pace(time(), periodNanos);
        Protocol.Carrier out = protocol().carrier(isCentral());
        if (mode == Mode.PING) {
            return roundTrips(protocol()::ping);
        } else if (channel != null) {
            return station.source(channel, protocol(), size, pace);
        } else if (writer != null) {
            return station.source(writer, protocol(), size, pace, plan.isLe());
        }
        GattServer server = connection().server();
        Characteristic sent = local(out.uuid());
        AttBearer bearer = bearer();
        return mode == Mode.INDICATE
                ? roundTrips(value -> server.indicate(sent, value, bearer))
                : station.source(server.notifications(sent).via(bearer), protocol(), size, pace, plan.isLe());
    }

    /** A source that sends each of the protocol's values when the last has been answered. */
    final Source roundTrips(Function<byte[], Pending<Void>> exchange) {
        byte[] value = new byte[size];
        return exchanges(count -> {
            protocol().fill(value, count);
            return exchange.apply(value).map(done -> value.length);
        });
    }

    final Source exchanges(IntFunction<Pending<Integer>> exchange) {
        return new RoundTripSource(exchange, protocol()::markLast, new Pace(time(), periodNanos), time());
    }

    @Override
    public final void send(byte[] message) {
        L2capChannel opened = channel;
        ValueSender writes = writer;
        if (opened != null) {
            opened.trySend(message);
        } else if (writes != null) {
            writes.trySend(message);
        } else {
            connection().server().notify(local(protocol().carrier(isCentral()).uuid()), message);
        }
    }

    @Override
    public final RemoteCharacteristic remote(Uuid usual, Property needed) {
        Uuid uuid = plan.characteristic() == null ? usual : plan.characteristic();
        // A characteristic that does not declare the property may have it all the same, and the client warns of that.
        return discover().characteristics().stream()
                .filter(each -> each.uuid().equals(uuid))
                .min(Comparator.comparing(each -> !each.has(needed)))
                .orElseThrow(() -> missing(uuid, needed));
    }

    private BluetoothException missing(Uuid uuid, Property needed) {
        String lack = "the peer has no characteristic " + uuid + " with the property '"
                + needed.name().toLowerCase(Locale.ROOT).replace('_', ' ') + "'";
        if (kind != ProtocolKind.TPUT) {
            return new BluetoothException(lack + ", which the " + kind + " protocol needs for --mode " + mode);
        }
        String others = discover().characteristics().stream()
                .filter(each -> each.has(needed))
                .limit(CHARACTERISTICS_SHOWN)
                .map(each -> each.uuid().toString())
                .collect(Collectors.joining(", "));
        return new BluetoothException(lack
                + (others.isEmpty()
                        ? ", nor any other. Try another --mode."
                        : ". Try --characteristic with: " + others));
    }

    @Override
    public final void count(int length) {
        if (isPacedByUs()) {
            sink.count(length, sink.values() * periodNanos);
        } else {
            sink.count(length);
        }
    }

    @Override
    public final void count(int length, long sentNanos) {
        sink.count(length, isPacedByUs() ? sink.values() * periodNanos : sentNanos);
    }

    /** Whether what arrives was sent by our timetable, which then says when each value was due. */
    private boolean isPacedByUs() {
        return periodNanos != 0 && !hasRemotePeer();
    }

    @Override
    public final <T extends @Nullable Object> T await(Pending<T> work) {
        return rig.await(work);
    }

    @Override
    public final boolean awaitAnswer(BooleanSupplier answered) {
        rig.awaitAtMost(
                () -> answered.getAsBoolean() || !connection().isOpen(),
                ANSWER_TIME.plus(connection().timing().interval().multipliedBy(8)));
        return answered.getAsBoolean();
    }

    @Override
    public final Mode mode() {
        return mode;
    }

    @Override
    public final boolean hasRemotePeer() {
        return rig.hasRemoteEnd();
    }

    @Override
    public final boolean isOnChannel() {
        return plan.usesChannel();
    }

    @Override
    public final int size() {
        return size;
    }

    @Override
    public final Timebase time() {
        return rig.time();
    }

    @Override
    public final Connection connection() {
        return Objects.requireNonNull(connection);
    }

    @Override
    public final ServedDatabase served() {
        return station.served();
    }
}

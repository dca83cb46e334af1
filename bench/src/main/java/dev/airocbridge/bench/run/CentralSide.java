package dev.airocbridge.bench.run;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.EattOptions;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/** The GATT client's part of a session. */
final class CentralSide {
    private static final int SDU_LENGTH = 2;
    private static final Uuid FIRMWARE_REVISION = Uuid.of16(0x2A26);

    final Station station;
    final Connection connection;
    final AttBearer bearer;
    private final Rig rig;
    private final Plan plan;
    private final RemoteDatabase database;

    /** Secures the link, agrees the MTU, discovers the peer and opens the bearer. */
    CentralSide(Rig rig, Plan plan, Station station, Connection connection, int mtu) {
        this.rig = rig;
        this.plan = plan;
        this.station = station;
        this.connection = connection;
        rig.await(connection.secure(plan.security()));
        if (plan.isLe()) {
            rig.await(connection.client().exchangeMtu(mtu));
        }
        database = rig.await(connection.client().discover());
        int enhancedMtu = Math.max(EattOptions.MIN_SIZE, mtu);
        bearer = plan.bearer() == Plan.Bearer.EATT
                ? rig.await(connection.openBearers(1, enhancedMtu, enhancedMtu + SDU_LENGTH))
                        .get(0)
                : connection.bearers().get(0);
    }

    void subscribe(Mode mode, Sink sink) {
        boolean indicate = mode == Mode.INDICATE;
        RemoteCharacteristic source = find(TputService.NOTIFY, indicate ? Property.INDICATE : Property.NOTIFY);
        ClientConfiguration kind = indicate ? ClientConfiguration.INDICATION : ClientConfiguration.NOTIFICATION;
        rig.await(connection.client().subscribe(source, kind, sink::accept));
    }

    Source writes(int size) {
        RemoteCharacteristic target = find(TputService.WRITE_ME, Property.WRITE_WITHOUT_RESPONSE);
        return station.source(rig.await(connection.client().via(bearer).writeCommands(target)), size, plan.isLe());
    }

    /** A source of Write Requests, whose values the other board checks. */
    Source pings(int size) {
        RemoteCharacteristic target = find(TputService.WRITE_ME, Property.WRITE);
        var client = connection.client().via(bearer);
        byte[] value = new byte[size];
        return new RoundTripSource(
                count -> client.write(target, NumberedValues.fill(value, count)).map(done -> size), rig.time());
    }

    /** A source of Read Requests, which change nothing on a device that we do not know. */
    Source reads() {
        RemoteCharacteristic target = find(GattUuids.DEVICE_NAME, Property.READ);
        var client = connection.client().via(bearer);
        return new RoundTripSource(count -> client.read(target).map(value -> value.length), rig.time());
    }

    /** The peer's Firmware Revision String, if it has one and gives it within this time. */
    Optional<String> firmwareRevision(Duration timeout) {
        return database.characteristics().stream()
                .filter(each -> each.uuid().equals(FIRMWARE_REVISION) && each.has(Property.READ))
                .findFirst()
                .map(revision -> connection.client().read(revision))
                .filter(read -> read.awaitDone(timeout) && !read.isCompletedExceptionally())
                .map(read -> new String(read.await(), StandardCharsets.UTF_8));
    }

    private RemoteCharacteristic find(Uuid usual, Property needed) {
        Uuid uuid = plan.characteristic() == null ? usual : plan.characteristic();
        // A characteristic that does not declare the property may have it all the same, and the client warns of that.
        return database.characteristics().stream()
                .filter(each -> each.uuid().equals(uuid))
                .min(Comparator.comparing(each -> !each.has(needed)))
                .orElseThrow(() -> missing(uuid, needed));
    }

    private BluetoothException missing(Uuid uuid, Property needed) {
        String others = database.characteristics().stream()
                .filter(each -> each.has(needed))
                .limit(8)
                .map(each -> each.uuid().toString())
                .collect(Collectors.joining(", "));
        return new BluetoothException("the peer has no characteristic " + uuid + " with the property '"
                + needed.name().toLowerCase(Locale.ROOT).replace('_', ' ') + "'"
                + (others.isEmpty()
                        ? ", nor any other. Try another --mode."
                        : ". Try --characteristic with: " + others));
    }
}

package dev.airocbridge.bench.run;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.EattOptions;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.protocol.ProtocolKind;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The central's part of a session. */
final class CentralSide extends Side {
    private static final int SDU_LENGTH = 2;
    private static final Uuid FIRMWARE_REVISION = Uuid.of16(0x2A26);

    private @Nullable AttBearer bearer;

    /** Serves whatever a peripheral may look for as soon as it is connected. */
    CentralSide(Rig rig, Plan plan, Station station, Mode mode) {
        super(rig, plan, station);
        (detects() ? List.of(ProtocolKind.values()) : List.of(plan.selection().assumed()))
                .forEach(kind -> kind.centralDatabase(mode).ifPresent(database -> station.serve(() -> database)));
    }

    /** Secures the link, agrees the MTU, discovers the peer and opens the bearer. */
    void prepare(Connection connection, int mtu) {
        connected(connection);
        rig.await(connection.secure(plan.security()));
        if (plan.isLe()) {
            rig.await(connection.client().exchangeMtu(mtu));
        }
        discover();
        int enhancedMtu = Math.max(EattOptions.MIN_SIZE, mtu);
        bearer = plan.bearer() == Plan.Bearer.EATT
                ? rig.await(connection.openBearers(1, enhancedMtu, enhancedMtu + SDU_LENGTH))
                        .get(0)
                : connection.bearers().get(0);
    }

    private boolean detects() {
        return plan.selection().kind() == null
                && rig.hasRemoteEnd()
                && plan.characteristic() == null
                && (plan.bearer() == Plan.Bearer.ATT || plan.usesChannel());
    }

    /** The protocol that the user named, or else the one that the peer has. */
    ProtocolKind peersKind() {
        if (!detects()) {
            return plan.selection().assumed();
        }
        return ProtocolKind.in(discover())
                .filter(kind -> !plan.usesChannel() || kind.runsOnChannels())
                .or(() -> plan.usesChannel()
                        ? text(GattUuids.DEVICE_NAME, plan.timeout()).flatMap(ProtocolKind::onChannelOf)
                        : Optional.empty())
                .orElse(ProtocolKind.TPUT);
    }

    @Override
    public boolean isCentral() {
        return true;
    }

    @Override
    AttBearer bearer() {
        return Objects.requireNonNull(bearer);
    }

    /** Whether pings are Read Requests, which change nothing on a device that we do not know. */
    boolean pingsByReading() {
        return mode() == Mode.PING && kind() == ProtocolKind.TPUT && hasRemotePeer();
    }

    @Override
    Source newSource() {
        if (mode() != Mode.PING || kind() != ProtocolKind.TPUT) {
            return super.newSource();
        }
        var client = connection().client().via(bearer());
        if (pingsByReading()) {
            RemoteCharacteristic name = remote(GattUuids.DEVICE_NAME, Property.READ);
            return exchanges(count -> client.read(name).map(value -> value.length));
        }
        RemoteCharacteristic target = remote(TputService.WRITE_ME, Property.WRITE);
        return roundTrips(value -> client.write(target, value));
    }

    /** The peer's Firmware Revision String, if it has one and gives it within this time. */
    Optional<String> firmwareRevision(Duration timeout) {
        return text(FIRMWARE_REVISION, timeout);
    }

    private Optional<String> text(Uuid uuid, Duration timeout) {
        return discover().characteristics().stream()
                .filter(each -> each.uuid().equals(uuid) && each.has(Property.READ))
                .findFirst()
                .map(found -> connection().client().read(found))
                .filter(read -> read.awaitDone(timeout) && !read.isCompletedExceptionally())
                .map(read -> new String(read.await(), StandardCharsets.UTF_8));
    }
}

package dev.airocbridge.system.fuzz;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.Value;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.ReliableWrite;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.Descriptor;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** What the two hosts of a session do. Each step goes on from whatever the edits have left. */
final class Workloads {
    static final Uuid SERVICE = Uuid.parse("B1C20001-E4F5-4617-8239-4A5B6C7D8E9F");

    private static final Uuid OPEN = Uuid.of16(0xFFF1);
    private static final int PSM = 0x80;
    private static final int OPEN_HANDLE = 0x13;
    private static final int LONG_HANDLE = 0x16;
    private static final int PROTECTED_HANDLE = 0x19;

    /** Long, so that a timeout costs few connection events. */
    private static final ConnectionParameters SLOW = ConnectionParameters.ofInterval(Duration.ofMillis(200));

    private final Session session;
    private final GattDatabase database = database();
    private final Characteristic open = database.characteristic(OPEN);

    private record Ends(Connection central, Connection peripheral) {}

    Workloads(Session session) {
        this.session = session;
        session.peripheral.serve(database);
    }

    static GattDatabase database() {
        Service.Builder battery = Service.secondary(Uuid.of16(0x180F))
                .at(0x20)
                .add(Characteristic.builder(Uuid.of16(0x2A19), Property.READ).fixedLength(1));
        return GattDatabase.of(
                StandardServices.genericAccess("Fuzz"),
                StandardServices.genericAttribute(),
                Service.primary(SERVICE)
                        .at(0x10)
                        .include(battery)
                        .add(Characteristic.builder(OPEN, Property.fromBits(0x7E))
                                .value("open"))
                        .add(Characteristic.builder(SERVICE, Property.READ, Property.WRITE)
                                .value(new byte[60])
                                .add(Descriptor.userDescription("long")))
                        .add(Characteristic.builder(Uuid.of16(0xFFF3), Property.READ, Property.WRITE)
                                .protect(Protection.ENCRYPTED)),
                battery);
    }

    /** A little of everything that makes the controller speak. */
    void controller() {
        advertise();
        session.await(session.central.find(ScanOptions.defaults(), Duration.ofSeconds(1)));
        connected(ends -> {
            if (ends.central.transport() == Transport.LE) {
                session.await(ends.central.readRemoteFeatures());
                session.await(ends.central.updatePhy(Phy.LE_2M));
                session.await(ends.peripheral.updateDataLength(100));
                session.await(
                        ends.peripheral.updateParameters(ConnectionParameters.ofInterval(Duration.ofMillis(150))));
            }
            session.await(ends.central.readRssi());
            session.await(ends.peripheral.readRssi());
            session.await(ends.central.secure(SecurityLevel.ENCRYPTED));
            session.await(ends.central.client().write(LONG_HANDLE, new byte[40]));
        });
    }

    void bearers() {
        connected(ends -> {
            if (ends.central.transport() == Transport.LE) {
                session.await(
                        ends.peripheral.updateParameters(ConnectionParameters.ofInterval(Duration.ofMillis(150))));
            }
            for (Connection end : List.of(ends.central, ends.peripheral)) {
                session.await(end.openBearers(2, 64, 64)).ifPresent(bearers -> useBearers(end, bearers));
            }
        });
    }

    private void useBearers(Connection end, List<AttBearer> bearers) {
        GattClient client = end.client().via(bearers.get(0));
        session.await(client.read(3));
        session.await(end.reconfigureBearers(bearers, 200, 64));
        if (end.role() == Role.CENTRAL) {
            session.await(client.write(LONG_HANDLE, new byte[150]));
            session.await(client.read(LONG_HANDLE));
        }
        session.await(client.readByType(HandleRange.ALL, Uuid.of16(0x2803)));
        bearers.get(0).close();
        session.await(bearers.get(0).closed());
        session.clock.sleep(Duration.ofSeconds(1));
    }

    /** The peripheral echoes each SDU, on a channel of each form. */
    void channels() {
        ChannelOptions small =
                ChannelOptions.defaults().withMtu(300).withMps(64).withCredits(4);
        SecurityLevel[] levels = {SecurityLevel.NONE, SecurityLevel.ENCRYPTED};
        for (int i = 0; i < levels.length; i++) {
            session.peripheral.listenForChannels(
                    PSM + i,
                    small.withSecurity(levels[i]),
                    channel -> channel.onSdu(sdu -> channel.trySend(sdu.toByteArray())));
        }
        connected(ends -> {
            session.await(ends.central.openChannel(PSM, small)).ifPresent(this::useChannel);
            session.await(ends.central.openEnhancedChannels(PSM + 1, 2, small.withSecurity(SecurityLevel.ENCRYPTED)))
                    .ifPresent(opened -> {
                        session.await(opened.get(0).reconfigure(400, 100));
                        opened.forEach(this::useChannel);
                    });
        });
    }

    private void useChannel(L2capChannel channel) {
        for (int length : new int[] {0, 20, 300}) {
            channel.trySend(new byte[length]);
        }
        session.awaitBriefly(channel.flush());
        byte[] echo = new byte[channel.receiveMtu()];
        for (int i = 0; i < 3; i++) {
            channel.receive(echo, Duration.ofSeconds(3));
        }
        channel.close();
        session.await(channel.closed());
    }

    void attributes() {
        connected(ends -> {
            GattClient client = ends.central.client();
            if (!session.has(Session.SMALL_MTU)) {
                session.await(client.exchangeMtu());
            }
            session.await(client.discover(SERVICE, OPEN)).ifPresent(found -> {
                session.await(client.subscribe(found, Value::toByteArray));
                session.await(client.subscribe(found, ClientConfiguration.INDICATION, Value::toByteArray));
                session.await(client.read(found));
            });
            push(ends.peripheral);
            readAndWrite(client);
            database.add(Service.primary(Uuid.of16(0x1234)).at(0x30));
            session.await(client.read(OPEN_HANDLE));
            session.await(client.discover());
        });
    }

    private void push(Connection peripheral) {
        ValueSender sender = peripheral.server().notifications(open);
        for (int i = 0; i < 4; i++) {
            sender.trySend(new byte[i]);
        }
        session.start(sender.flush());
        session.await(peripheral.server().indicate(open, new byte[3]));
    }

    private void readAndWrite(GattClient client) {
        session.start(client.read(LONG_HANDLE));
        session.start(client.readMultiple(OPEN_HANDLE, LONG_HANDLE));
        session.start(client.readMultipleVariable(OPEN_HANDLE, LONG_HANDLE, 3));
        session.start(client.readByType(HandleRange.ALL, SERVICE));
        session.start(client.discoverServices(HandleRange.ALL, SERVICE));
        session.start(client.writeCommand(OPEN_HANDLE, new byte[5]));
        session.await(client.write(LONG_HANDLE, new byte[50]));
        try (ReliableWrite write = client.beginReliableWrite()) {
            session.start(write.prepare(LONG_HANDLE, 2, new byte[20]));
            session.await(write.execute());
        }
    }

    /** Pairs, then uses the bond on a second link. */
    void pairing() {
        connected(ends -> {
            session.await((session.has(Session.SMALL_MTU) ? ends.peripheral : ends.central).pair());
            session.await(ends.central.client().read(PROTECTED_HANDLE));
        });
        connected(ends -> {
            session.awaitBriefly(ends.central
                    .client()
                    .withAuth(AuthRequirement.SIGNED_NO_MITM)
                    .writeCommand(OPEN_HANDLE, new byte[2]));
            session.await(ends.peripheral.secure(SecurityLevel.ENCRYPTED));
        });
    }

    void browsing() {
        session.await(session.peripheral.acceptBredr());
        for (int round = 0; round < 3; round++) {
            session.await(session.central.browse(session.peripheral.identityAddress()));
        }
    }

    void scanning() {
        advertise();
        ScanOptions settings = ScanOptions.defaults().withActive(true).withDuplicates(true);
        session.await(session.central.scan(settings, result -> readAll(result.data())));
        session.await(
                session.central.find(settings.matchingService(SERVICE).matchingName("Fuzz"), Duration.ofSeconds(1)));
        session.clock.sleep(Duration.ofSeconds(1));
    }

    /** Three sets and a chained scan response, and then a link through each end's resolving list. */
    void extended() {
        Duration interval = Duration.ofMillis(200);
        session.await(session.peripheral.advertise(Advertising.builder()
                .set(1)
                .phy(Phy.LE_CODED)
                .name("Far")
                .interval(interval)
                .build()));
        session.await(session.peripheral.advertise(Advertising.builder()
                .set(2)
                .phy(Phy.LE_2M)
                .mode(Advertising.Mode.SCANNABLE)
                .manufacturerData(1, new byte[250])
                .manufacturerData(2, new byte[250])
                .interval(interval)
                .build()));
        ScanOptions settings =
                ScanOptions.defaults().withPhys(Set.of(Phy.LE_1M, Phy.LE_CODED)).withDuplicates(true);
        Optional<Registration> scan = session.await(session.central.scan(settings, result -> readAll(result.data())));
        session.clock.sleep(Duration.ofMillis(500));
        scan.ifPresent(Registration::close);
        connected(ends -> session.await(ends.central.pair()));
        session.await(session.peripheral.addToAcceptList(session.central.identityAddress()));
        session.await(session.central.addToAcceptList(session.peripheral.identityAddress()));
        connected(ends -> session.await(ends.central.readRssi()));
        session.await(session.peripheral.stopAdvertising());
    }

    private static void readAll(AdvertisingData data) {
        List<Object> fields = List.of(
                data.name(),
                data.hasCompleteName(),
                data.flags(),
                data.txPower(),
                data.appearance(),
                data.serviceUuids(),
                data.serviceData(),
                data.manufacturerData());
        if (!AdvertisingData.parse(data.toBytes()).equals(data)) {
            throw new AssertionError(data + " with " + fields + " changes when it is written and read");
        }
    }

    private void advertise() {
        session.await(session.peripheral.advertise(Advertising.builder()
                .name("Fuzz")
                .services(SERVICE)
                .appearance(0x0341)
                .manufacturerData(0x0131, Bytes.parseHex("01 02"))
                .serviceData(Uuid.of16(0x180F), new byte[1])
                .interval(Duration.ofMillis(100))
                .build()));
    }

    private void connected(Consumer<Ends> work) {
        ConnectOptions options = ConnectOptions.defaults().withParameters(SLOW);
        if (session.has(Session.BR_EDR)) {
            options = options.withTransport(Transport.BR_EDR);
            session.await(session.peripheral.acceptBredr());
        } else {
            advertise();
        }
        Optional<Connection> central = session.await(session.central.connect(session.peripheral.address(), options));
        central.flatMap(made -> session.awaitBriefly(session.peripheral.accept()))
                .ifPresent(peripheral -> work.accept(new Ends(central.orElseThrow(), peripheral)));
        central.ifPresent(made -> session.awaitBriefly(made.disconnect()));
        session.clock.sleep(Duration.ofMillis(500));
    }
}

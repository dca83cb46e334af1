package dev.airocbridge.system.interop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.EattOptions;
import dev.airocbridge.att.MultiNotification;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.uuid.Uuid;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** Our server and our client on a btvirt controller, against BlueZ, noble and bleno. */
@Interop
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class GattPeersIT {
    private static final Uuid SERVICE = Uuid.of16(0xFFF0);
    private static final Uuid ITEM = Uuid.of16(0xFFF1);
    private static final Uuid OTHER = Uuid.of16(0xFFF2);
    private static final HexFormat HEX = HexFormat.of();
    private static final HexFormat SPACED = HexFormat.ofDelimiter(" ");

    /** Small enough that a 400-byte value takes several requests. */
    private static final HostOptions SMALL_MTU =
            HostOptions.defaults().withMtu(100).withEatt(EattOptions.off());

    private static LinuxPeer linux;

    private final Path capture = Workspace.newFolder("host").resolve("host.btsnoop");
    private final GattDatabase database = GattDatabase.of(
            StandardServices.genericAccess("ours"),
            StandardServices.genericAttribute(),
            Service.primary(SERVICE)
                    .add(Characteristic.builder(ITEM, Property.READ, Property.WRITE, Property.NOTIFY)
                            .value("hello"))
                    .add(Characteristic.builder(OTHER, Property.NOTIFY)));
    private final Characteristic item = database.characteristic(ITEM);

    @BeforeAll
    static void boot() {
        Workspace.prepare("node-peer");
        linux = LinuxPeer.withControllers(2);
        linux.run("btmgmt le on; btmgmt power on");
    }

    @AfterAll
    static void halt() {
        if (linux != null) {
            linux.close();
        }
    }

    @Test
    @Order(1)
    void bluezUsesOurServer() {
        withBluezClient(SMALL_MTU, (bluez, server) -> {
            assertThat(bluez.output())
                    .contains("service - start: 0x0010, end: 0x0016, type: primary, uuid: 0000fff0-")
                    .contains("charac - start: 0x0011, value: 0x0012, props: 0x1a")
                    .contains("descr - handle: 0x0013, uuid: 00002902-");
            bluez.send("read-value 0x0012").await("\\(5 bytes\\): 68 65 6c 6c 6f");

            bluez.send("write-long-value 0x0012 0 " + SPACED.withPrefix("0x").formatHex(pattern(400)));
            bluez.await("Write successful");
            assertThat(item.value()).isEqualTo(pattern(400));
            bluez.send("read-long-value 0x0012 0").await("\\(400 bytes\\): " + SPACED.formatHex(pattern(400)));

            subscribe(bluez, item);
            server.notify(item, new byte[] {1, 2, 3}).check();
            bluez.await("0x0012 - \\(3 bytes\\): 01 02 03");

            Characteristic other = database.characteristic(OTHER);
            subscribe(bluez, other);
            assertThat(server.clientFeatures()).contains(ClientFeature.MULTIPLE_HANDLE_VALUE_NOTIFICATIONS);
            server.notify(new MultiNotification()
                            .add(item.valueHandle(), new byte[] {4, 5})
                            .add(other.valueHandle(), new byte[] {6}))
                    .check();
            bluez.await("0x0012 - \\(2 bytes\\): 04 05");
            bluez.await("0x0015 - \\(1 bytes\\): 06");
        });
        assertCaptureHas(0x0C, 0x16, 0x18, 0x1B, 0x23);
    }

    @Test
    @Order(2)
    void ourHostStreamsToLinux() {
        stream(HostOptions.defaults().withPacking(false), 244);
        assertCaptureHas(0x1B);
    }

    @Test
    @Order(3)
    void linuxUnpacksAPackedStream() {
        stream(HostOptions.defaults(), 20);
        assertCaptureHas(0x23);
    }

    @Test
    @Order(4)
    void nobleUsesOurServer() {
        try (BleHost host = open(SMALL_MTU);
                Program noble = node("noble-client.js")) {
            noble.await("scanning");
            GattServer server = advertise(host).await(Workspace.PATIENCE).server();
            noble.await("^found ours$");
            noble.await("^services 1800,1801,fff0$");
            noble.await("^properties read,write,notify$");
            noble.await("^read 68656c6c6f$");
            noble.await("^read " + HEX.formatHex(pattern(400)) + "$");
            assertThat(item.value()).isEqualTo(pattern(400));
            noble.await("^subscribed$");
            server.notify(item, new byte[] {1, 2, 3}).check();
            noble.await("^notified 010203$");
        }
        assertCaptureHas(0x0C, 0x16, 0x18, 0x1B);
    }

    @Test
    @Order(5)
    void ourClientUsesBleno() {
        try (BleHost host = open(SMALL_MTU);
                Program bleno = node("bleno-server.js")) {
            bleno.await("^advertising$");
            Address address = host.find(ScanOptions.defaults().matchingService(SERVICE), Workspace.PATIENCE)
                    .await()
                    .address();
            use(host.connect(address).await(), "hello".getBytes(UTF_8), client -> {
                bleno.await("^written " + HEX.formatHex(pattern(400)) + "$");
                bleno.await("^subscribed$");
                bleno.send("010203");
            });
        }
        assertCaptureHas(0x0C, 0x16, 0x18, 0x1B);
    }

    /** Last, because bluetoothd stays, and takes the ATT channel of every later link. */
    @Test
    @Order(6)
    void ourClientUsesBluez() {
        linux.startBluetoothd(true);
        try (BleHost host = open(SMALL_MTU);
                Program bluez = linux.start("bluetoothctl")) {
            bluez.await("Agent registered");
            bluez.send("menu gatt").await("Menu gatt");
            bluez.send("register-service 0xfff0").await("Primary \\(yes/no\\)");
            bluez.send("yes").await("\\[bluetooth\\]");
            bluez.send("register-characteristic 0xfff1 read,write,notify").await("Enter value");
            bluez.send("7 ".repeat(400).strip()).await("\\[bluetooth\\]"); // its first length is its longest
            bluez.send("register-application").await("Application registered");
            bluez.send("back").await("Menu main");
            bluez.send("advertise on").await("Advertising object registered");

            byte[] sevens = HEX.parseHex("07".repeat(400));
            use(host.connect(Address.parse(linux.address())).await(), sevens, client -> {
                bluez.await("notifications enabled|Notify sock acquired");
                // bluetoothctl notifies what is written.
                client.write(client.discover(SERVICE, ITEM).await(), new byte[] {1, 2, 3})
                        .await();
            });
            assertThat(host.metric(AttMetric.MULTI_NOTIFICATIONS_RECEIVED)).isPositive();
        }
        assertCaptureHas(0x0C, 0x16, 0x18, 0x23);
    }

    private static void use(Connection connection, byte[] first, Consumer<GattClient> causeNotification) {
        try (connection) {
            GattClient client = connection.client();
            assertThat(client.exchangeMtu().await()).isEqualTo(100);
            RemoteCharacteristic remote = client.discover(SERVICE, ITEM).await();
            assertThat(remote.properties()).contains(Property.READ, Property.WRITE, Property.NOTIFY);
            assertThat(client.read(remote).await()).isEqualTo(first);
            client.write(remote, pattern(400)).await();
            assertThat(client.read(remote).await()).isEqualTo(pattern(400));

            CompletableFuture<byte[]> notified = new CompletableFuture<>();
            client.subscribe(remote, value -> notified.complete(value.toByteArray()))
                    .await();
            causeNotification.accept(client);
            assertThat(notified).succeedsWithin(Workspace.PATIENCE).isEqualTo(new byte[] {1, 2, 3});
        }
    }

    /** In bursts, because btvirt returns credits at once and Linux drops what its reader has not taken. */
    private void stream(HostOptions options, int size) {
        withBluezClient(options, (bluez, server) -> {
            subscribe(bluez, item);
            ValueSender sender = server.notifications(item);
            List<String> sent = new ArrayList<>();
            for (int count = 0; count < 200; count++) {
                byte[] value = pattern(size);
                value[0] = (byte) count;
                sender.send(value, Workspace.PATIENCE).check();
                sent.add("(" + size + " bytes): " + SPACED.formatHex(value));
                if (count % 50 == 49) {
                    bluez.await("bytes\\): " + SPACED.formatHex(value));
                }
            }
            assertThat(bluez.output().lines().filter(line -> line.contains("Not/Ind")))
                    .map(line -> line.substring(line.indexOf('(')).strip())
                    .containsExactlyElementsOf(sent);
        });
    }

    private interface Session {
        void run(Program bluez, GattServer server);
    }

    private void withBluezClient(HostOptions options, Session session) {
        try (BleHost host = open(options)) {
            Pending<Connection> accepted = advertise(host);
            try (Program bluez = linux.start("btgatt-client -m 517 -d " + linux.controllerAddress(0))) {
                bluez.await("GATT discovery procedures complete");
                bluez.await("handle: 0x0016");
                try (Connection connection = accepted.await(Workspace.PATIENCE)) {
                    session.run(bluez, connection.server());
                }
            }
        }
    }

    private Pending<Connection> advertise(BleHost host) {
        host.serve(database);
        host.advertise(Advertising.of("ours", SERVICE)).await();
        return host.accept();
    }

    private static void subscribe(Program bluez, Characteristic characteristic) {
        bluez.send("register-notify " + characteristic.valueHandle()).await("Registered notify handler");
    }

    private BleHost open(HostOptions options) {
        return BleHost.open(ControllerOptions.of(linux.controller(0).toString()).withCapture(capture), options);
    }

    private static Program node(String script) {
        return Program.start(
                Workspace.script("node-peer").toString(),
                script,
                linux.controller(1).toString());
    }

    /** The ATT opcodes show that long values and packing really were used. */
    private void assertCaptureHas(int... opcodes) {
        Tshark.assertWellFormed(capture);
        assertThat(Tshark.fields(capture, "btatt", "btatt.opcode").stream()
                        .map(Integer::decode)
                        .collect(Collectors.toSet()))
                .containsAll(IntStream.of(opcodes).boxed().toList());
    }

    private static byte[] pattern(int length) {
        byte[] bytes = new byte[length];
        for (int i = 0; i < length; i++) {
            bytes[i] = (byte) (i % 251);
        }
        return bytes;
    }
}

package dev.airocbridge.system.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.Descriptor;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.system.Repository;
import dev.airocbridge.uuid.Uuid;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Runs the code of docs/gatt-server.md against our client, on emulated boards. */
class ServerGuideTest {
    private static final Uuid HEATER = Uuid.parse("b1c20001-e4f5-4617-8239-4a5b6c7d8e9f");
    private static final Uuid TEMPERATURE = Uuid.of16(0x2A6E);
    private static final Uuid POWER = Uuid.parse("b1c20002-e4f5-4617-8239-4a5b6c7d8e9f");
    private static final Duration SECOND = Duration.ofSeconds(1);

    private final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);
    private final List<BleHost> hosts = new ArrayList<>();
    private final BleHost host = newHost();
    private ServedDatabase heater;

    private BleHost newHost() {
        hosts.add(BleHost.open(emulator.addBoard(BoardOptions.builder().build()).port()));
        return hosts.get(hosts.size() - 1);
    }

    private Connection newClient() {
        host.advertise(Advertising.of("Heater")).await();
        return newHost().connect(host.address()).await();
    }

    private static GattStatus failureOf(Pending<?> result) {
        return catchThrowableOfType(GattException.class, result::await).status();
    }

    @BeforeEach
    void serve() {
        GattDatabase database = GattDatabase.of(
                StandardServices.genericAccess("Heater"),
                StandardServices.genericAttribute(),
                Service.primary(HEATER)
                        .add(Characteristic.builder(TEMPERATURE, Property.READ, Property.NOTIFY)
                                .fixedLength(2))
                        .add(Characteristic.builder(POWER, Property.READ, Property.WRITE)
                                .fixedLength(1)
                                .add(Descriptor.userDescription("Power in percent"))));
        ServedDatabase served = host.serve(database);
        heater = served;
    }

    @AfterEach
    void close() {
        hosts.forEach(BleHost::close);
        emulator.close();
    }

    @Test
    void handlersRefuseAndAnswerLater() {
        ServedDatabase served = heater;
        GattDatabase database = served.database();
        CompletableFuture<byte[]> measurement = new CompletableFuture<>();

        served.onWrite(database.characteristic(POWER), (client, value) -> {
            if (value.u8(0) > 100) {
                throw new GattException(GattStatus.OUT_OF_RANGE);
            }
        });
        served.onReadLater(database.characteristic(TEMPERATURE), request -> measurement);

        GattClient client = newClient().client();
        RemoteCharacteristic power = client.discover(HEATER, POWER).await();
        client.write(power, new byte[] {100}).await();
        assertThat(failureOf(client.write(power, new byte[] {101}))).isEqualTo(GattStatus.OUT_OF_RANGE);
        assertThat(client.read(power).await()).containsExactly(100);
        Pending<byte[]> read = client.read(client.discover(HEATER, TEMPERATURE).await());
        assertThat(read.awaitDone(SECOND)).isFalse();
        measurement.complete(new byte[] {1, 2});
        assertThat(read.await()).containsExactly(1, 2);
    }

    @Test
    void onlyTheClientsThatSubscribedAreNotified() {
        ServedDatabase served = heater;
        Characteristic temperature = served.database().characteristic(TEMPERATURE);
        GattClient subscriber = newClient().client();
        GattClient bystander = newClient().client();
        List<String> heard = new ArrayList<>();
        bystander.onValue(value -> heard.add("the bystander heard " + value));
        subscriber
                .subscribe(subscriber.discover(HEATER, TEMPERATURE).await(), value -> heard.add(value.toString()))
                .await();

        Map<GattServer, SendResult> results = served.notify(temperature, new byte[] {0x34, 0x08});

        clock.sleep(SECOND);
        assertThat(results).containsExactly(Map.entry(host.connections().get(0).server(), SendResult.ACCEPTED));
        assertThat(heard).containsExactly("34 08");
        assertThat(bystander.read(temperature.valueHandle()).await()).containsExactly(0x34, 0x08);
        assertThat(bystander.read(temperature.valueHandle() + 1).await()).containsExactly(0, 0);
    }

    @Test
    void aStreamArrivesWholeAndInOrder() {
        Characteristic temperature = heater.database().characteristic(TEMPERATURE);
        GattClient client = newClient().client();
        List<Integer> heard = new ArrayList<>();
        client.discover(HEATER, TEMPERATURE).then(found -> client.subscribe(found, value -> heard.add(value.u16(0))));
        List<byte[]> samples = IntStream.range(0, 5000)
                .mapToObj(i -> new byte[] {(byte) i, (byte) (i >> 8)})
                .toList();

        GattServer server = host.accept().await().server();
        server.whenSubscribed(temperature).await();
        ValueSender sender = server.notifications(temperature);
        for (byte[] sample : samples) {
            sender.send(sample, Duration.ofSeconds(30)).check();
        }
        sender.flush().await();

        clock.sleep(SECOND);
        assertThat(heard).isEqualTo(IntStream.range(0, 5000).boxed().toList());
    }

    @Test
    void aProtectedValueNeedsEncryptionAndAuthorization() {
        ServedDatabase served = heater;
        GattDatabase database = served.database();
        Connection stranger = newClient();
        Connection friend = newClient();
        Address owner = friend.localAddress();
        Uuid settings = Uuid.of16(0xFFF0);
        Uuid limit = Uuid.of16(0xFFF1);

        database.add(Service.primary(settings)
                .add(Characteristic.builder(limit, Property.READ, Property.WRITE)
                        .protectReads(Protection.ENCRYPTED)
                        .protectWrites(Protection.ENCRYPTED.withAuthorization())));
        served.authorizeWith((client, attribute, opcode) ->
                client.isBonded() && client.peerIdentity().equals(owner));

        int handle = database.characteristic(limit).valueHandle();
        assertThat(failureOf(friend.client().read(handle))).isEqualTo(GattStatus.INSUFFICIENT_AUTHENTICATION);
        friend.pair().await();
        stranger.pair().await();
        friend.client().write(handle, new byte[] {7}).await();
        assertThat(failureOf(stranger.client().write(handle, new byte[] {8})))
                .isEqualTo(GattStatus.INSUFFICIENT_AUTHORIZATION);
        assertThat(stranger.client().read(handle).await()).containsExactly(7);
    }

    @Test
    void connectedClientsLearnOfServicesThatComeAndGo() {
        GattDatabase database = heater.database();
        GattClient client = newClient().client();
        List<RemoteDatabase> seen = new ArrayList<>(List.of(client.discover().await()));
        client.onDatabaseChange(seen::add);

        Service battery = database.add(Service.primary(Uuid.of16(0x180F))
                .add(Characteristic.builder(Uuid.of16(0x2A19), Property.READ).value(new byte[] {100})));

        clock.sleep(Duration.ofSeconds(10));
        database.remove(battery);
        clock.sleep(Duration.ofSeconds(10));
        assertThat(seen).extracting(known -> known.services().size()).containsExactly(3, 4, 3);
    }

    @Test
    void theGuideShowsThisCode() throws IOException {
        Path root = Repository.root();
        String source = squeeze(Files.readString(
                root.resolve("tools/system-tests/src/test/java/dev/airocbridge/system/server/ServerGuideTest.java")));
        List<String> blocks = Pattern.compile("```java\\R(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(root.resolve("docs/gatt-server.md")))
                .results()
                .map(block -> squeeze(block.group(1)))
                .toList();
        assertThat(blocks).isNotEmpty().allMatch(source::contains);
    }

    private static String squeeze(String code) {
        return code.replaceAll("\\s", "");
    }
}

package dev.airocbridge.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.att.ValueSender;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.PhyPair;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.time.internal.Simulation;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** GAP among three hosts. The emulator fails a test, when it closes, for any command that HCI forbids. */
class SeveralLinksTest {
    private static final ConnectOptions BRIEFLY = ConnectOptions.defaults().withTimeout(Duration.ofMillis(700));

    private final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);
    private final List<Board> boards = Stream.generate(
                    () -> emulator.addBoard(BoardOptions.builder().build()))
            .limit(3)
            .toList();
    private final List<BleHost> hosts = boards.stream()
            .map(board -> BleHost.open(ControllerOptions.of(board.port()).withRecovery(true)))
            .toList();
    private final BleHost hub = hosts.get(0);
    private final BleHost sensor = hosts.get(1);
    private final BleHost phone = hosts.get(2);

    @AfterEach
    void close() {
        hosts.forEach(BleHost::close);
        emulator.close();
    }

    @Test
    void aHubIsCentralAndPeripheralAtOnceAndTunesEachLink() {
        sensor.advertise(Advertising.of("sensor")).await();
        hub.advertise(Advertising.of("hub")).await();
        Address found = hub.find(ScanOptions.defaults().matchingName("sensor"), Duration.ofSeconds(1))
                .await()
                .address();
        Connection toSensor = hub.connect(found).await();
        Connection phonesEnd = phone.connect(hub.address()).await();
        Connection toPhone = hub.accept().await();
        assertThat(hub.connections()).extracting(Connection::role).containsExactly(Role.CENTRAL, Role.PERIPHERAL);

        assertThat(toSensor.updatePhy(Phy.LE_2M).await()).isEqualTo(new PhyPair(Phy.LE_2M, Phy.LE_2M));
        assertThat(toSensor.updateDataLength(251).await().txOctets()).isEqualTo(251);
        toPhone.updateParameters(ConnectionParameters.ofInterval(Duration.ofMillis(100)))
                .await();
        clock.sleep(Duration.ofMillis(100));
        assertThat(phonesEnd.timing().interval()).hasMillis(100);
        assertThat(toPhone.phy()).isEqualTo(PhyPair.INITIAL);

        toPhone.disconnect().await();
        assertThat(phonesEnd.closed().await().reason()).isEqualTo(DisconnectReason.TERMINATE_PEER_USER);
        assertThat(toSensor.client().read(1).await()).isNotEmpty();
    }

    @Test
    void onlyAPeerThatIsListenedForConnects() {
        sensor.listen(phone.address(), Advertising.of("sensor")).await();
        assertThatThrownBy(hub.connect(sensor.address(), BRIEFLY)::await).isInstanceOf(DeadlineException.class);
        assertThat(phone.connect(sensor.address(), BRIEFLY).await().isOpen()).isTrue();
    }

    @Test
    void backgroundPeersComeBackAfterGoingOutOfRangeAndAfterRestarts() {
        for (BleHost peer : List.of(sensor, phone)) {
            hub.connectInBackground(peer.address(), ConnectOptions.defaults()).await();
            peer.advertise(Advertising.of("peer")).await();
        }
        Connection lost = sensor.accept().await();
        clock.sleep(Duration.ofSeconds(1));
        boards.get(1).setInRange(false);
        assertThat(lost.closed().await().reason()).isEqualTo(DisconnectReason.TIMEOUT);
        boards.get(1).setInRange(true);
        for (Board board : boards) {
            clock.sleep(Duration.ofSeconds(8));
            assertThat(hub.connections()).hasSize(2);
            board.faults().hardwareError();
        }
        clock.sleep(Duration.ofSeconds(8));
        hub.connections()
                .forEach(link -> assertThat(link.client().read(1).await()).isNotEmpty());
        assertThat(hub.connections()).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void callsInAnyOrderAllEndAndBreakNoRule(int seed) {
        Random random = new Random(seed);
        List<Pending<?>> calls = Stream.<Pending<?>>generate(() -> {
                    clock.sleep(Duration.ofMillis(random.nextInt(3) * random.nextInt(40)));
                    int who = random.nextInt(3);
                    return anyCall(
                            random,
                            hosts.get(who),
                            hosts.get((who + 1 + random.nextInt(2)) % 3).address());
                })
                .limit(300)
                .toList();
        clock.sleep(Duration.ofSeconds(10));
        assertThat(calls).allMatch(Pending::isDone);
        boards.forEach(board -> assertThat(board.breaches()).isEmpty());
    }

    private static Pending<?> anyCall(Random random, BleHost host, Address peer) {
        Advertising advertising = Advertising.builder()
                .interval(Duration.ofMillis(20 + 10 * random.nextInt(2)))
                .resume(Advertising.Resume.values()[random.nextInt(3)])
                .build();
        List<Connection> open = host.connections();
        return switch (random.nextInt(open.isEmpty() ? 10 : 14)) {
            case 0, 1 -> host.advertise(advertising);
            case 2 -> host.stopAdvertising();
            case 3 -> host.connect(peer, BRIEFLY);
            case 4 -> host.cancelConnect(peer);
            case 5 ->
                random.nextBoolean() ? host.connectInBackground(peer, BRIEFLY) : host.cancelBackgroundConnect(peer);
            case 6 -> random.nextBoolean() ? host.listen(peer, advertising) : host.stopListening(peer);
            case 7 -> host.clearAcceptList();
            case 8 ->
                host.scan(ScanOptions.defaults().withAcceptListOnly(random.nextBoolean()), result -> {})
                        .map(SeveralLinksTest::closed);
            case 9 -> host.setAddress(new Address(0xC000_0000_0000L + random.nextInt(1 << 30), Address.Type.RANDOM));
            case 10 -> open.get(0).updatePhy(random.nextBoolean() ? Phy.LE_1M : Phy.LE_2M);
            case 11 -> open.get(0).updateParameters(ConnectionParameters.ofInterval(Duration.ofMillis(15)));
            default -> open.get(0).disconnect();
        };
    }

    private static Registration closed(Registration scan) {
        scan.close();
        return scan;
    }

    @Test
    void theCentralsPolicyDecidesOnAPeripheralsParameters() {
        HostOptions slowOnly = HostOptions.defaults()
                .withParameterPolicy(asked -> asked.minInterval().toMillis() >= 100);
        Board board = emulator.addBoard(BoardOptions.builder().build());
        try (BleHost central = BleHost.open(ControllerOptions.of(board.port()), slowOnly)) {
            sensor.advertise(Advertising.of("sensor")).await();
            central.connect(sensor.address()).await();
            Connection link = sensor.accept().await();
            assertThatThrownBy(link.updateParameters(ConnectionParameters.ofInterval(Duration.ofMillis(15)))::await)
                    .isInstanceOf(HciException.class);
            assertThat(link.updateParameters(ConnectionParameters.ofInterval(Duration.ofMillis(100)))
                            .await()
                            .interval())
                    .hasMillis(100);
        }
    }

    @Test
    void ellipticCurveWorkDoesNotStallAStreamOnAnotherLink() {
        Uuid uuid = Uuid.of16(0xFFF1);
        GattDatabase database =
                GattDatabase.of(Service.primary(uuid).add(Characteristic.builder(uuid, Property.NOTIFY)));
        hub.serve(database);
        hub.advertise(Advertising.of("hub")).await();
        GattClient listener = phone.connect(hub.address()).await().client();
        AtomicInteger heard = new AtomicInteger();
        listener.subscribe(listener.discover(uuid, uuid).await(), value -> heard.incrementAndGet())
                .await();
        ValueSender stream = hub.accept().await().server().notifications(database.characteristic(uuid));
        sensor.advertise(Advertising.of("sensor")).await();
        Connection toSensor = hub.connect(sensor.address()).await();
        toSensor.pair().await(); // loads the ciphers, so that only the curve's work is left for the next one

        ((Simulation) TimeSource.of(clock)).setBackgroundTime(Duration.ofSeconds(5));
        long start = clock.nanoTime();
        Pending<SecurityLevel> paired = toSensor.pair();
        for (int sent = 1; !paired.isDone(); sent++) {
            stream.trySend(new byte[20]).check();
            clock.sleep(Duration.ofMillis(200));
            assertThat(heard).hasValue(sent);
        }
        assertThat(paired.await().secureConnections()).isTrue();
        assertThat(Duration.ofNanos(clock.nanoTime() - start))
                .as("both key pairs at once, then each side's DHKey, all in the background")
                .isGreaterThan(Duration.ofSeconds(15));
    }
}

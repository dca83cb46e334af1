package dev.airocbridge.system.client;

import static dev.airocbridge.gatt.db.Property.NOTIFY;
import static dev.airocbridge.gatt.db.Property.READ;
import static dev.airocbridge.gatt.db.Property.WRITE;
import static dev.airocbridge.gatt.db.Property.WRITE_WITHOUT_RESPONSE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.ValueSender;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.ReliableWrite;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.system.Repository;
import dev.airocbridge.uuid.Uuid;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Our client against our server on emulated boards, with the code of docs/gatt-client.md. */
class ClientAndServerTest {
    private static final Uuid BATTERY = Uuid.of16(0x180F);
    private static final Uuid LEVEL = Uuid.of16(0x2A19);
    private static final Uuid STORE = Uuid.of16(0xFFF0);
    private static final int SLOTS = 4;
    private static final Duration SECOND = Duration.ofSeconds(1);

    private final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);
    private final BleHost peripheral = BleHost.open(emulator.addBoard().port());
    private final BleHost central = BleHost.open(emulator.addBoard().port());
    private final GattDatabase database = GattDatabase.of(
            StandardServices.genericAccess("Sensor"), StandardServices.genericAttribute(), battery(0x20), store(0x40));
    private final ServedDatabase served = peripheral.serve(database);

    private static Service.Builder battery(int handle) {
        return Service.primary(BATTERY)
                .at(handle)
                .add(Characteristic.builder(LEVEL, READ, NOTIFY).value(new byte[] {100}));
    }

    private static Service.Builder store(int handle) {
        Service.Builder service = Service.primary(STORE).at(handle);
        IntStream.range(0, SLOTS)
                .forEach(i -> service.add(Characteristic.builder(slot(i), READ, WRITE, WRITE_WITHOUT_RESPONSE)));
        return service;
    }

    private static Uuid slot(int number) {
        return Uuid.of16(0xFFF1 + number);
    }

    private Connection connect() {
        peripheral.advertise(Advertising.of("Sensor", BATTERY)).await();
        return central.connect(peripheral.address()).await();
    }

    private void moveBattery(int handle) {
        database.remove(database.service(BATTERY));
        database.add(battery(handle));
    }

    @AfterEach
    void close() {
        central.close();
        peripheral.close();
        emulator.close();
    }

    @Test
    void theCompleteCentralRuns() {
        served.onSubscription(
                database.characteristic(LEVEL),
                change -> clock.schedule(SECOND, () -> served.notify(change.characteristic(), new byte[] {99})));
        peripheral.onConnection(connection -> clock.schedule(Duration.ofSeconds(10), connection::disconnect));
        peripheral.advertise(Advertising.of("Sensor", BATTERY)).await();
        List<String> lines = new ArrayList<>();
        BatteryWatcher.watch(emulator.addBoard().port(), lines::add);
        assertThat(lines)
                .hasSize(3)
                .startsWith("battery at 100%", "now 99%")
                .last()
                .asString()
                .contains("0x13");
    }

    /** Each read must see the write that was asked for before it, whichever bearers the two took. */
    @ParameterizedTest
    @CsvSource({"1, 0", "2, 1", "3, 3", "4, 5"})
    void aBurstOfMixedOperationsActsAsIfItRanInOrder(long seed, int bearers) {
        Connection connection = connect();
        GattClient client = connection.client();
        List<RemoteCharacteristic> slots =
                client.discover().await().service(STORE).orElseThrow().characteristics();
        for (int i = 0; i < bearers; i++) {
            connection.openBearers(1, 64 + 40 * i, 64).await();
        }
        Random random = new Random(seed);
        byte[][] model = new byte[SLOTS][0];
        List<Runnable> checks = new ArrayList<>();
        for (int step = 0; step < 150; step++) {
            int one = random.nextInt(SLOTS);
            int other = (one + 1 + random.nextInt(SLOTS - 1)) % SLOTS;
            byte[] value = new byte[random.nextInt(random.nextBoolean() ? 20 : 300)];
            random.nextBytes(value);
            byte[][] before = model.clone();
            int kind = random.nextInt(6);
            if (kind == 0) {
                var read = client.read(slots.get(one));
                checks.add(() -> assertThat(read.await()).isEqualTo(before[one]));
            } else if (kind == 1) {
                var read = client.readMultipleVariable(
                        slots.get(one).valueHandle(), slots.get(other).valueHandle());
                checks.add(() -> assertThat(read.await()).containsExactly(before[one], before[other]));
            } else if (kind == 2) {
                var read = client.readByType(HandleRange.ALL, slot(one));
                checks.add(() -> assertThat(read.await().values()).containsExactly(before[one]));
            } else if (kind == 3 && value.length >= Math.max(before[one].length, before[other].length)) {
                ReliableWrite write = client.beginReliableWrite();
                write.prepare(slots.get(one).valueHandle(), value);
                write.prepare(slots.get(other).valueHandle(), value);
                checks.add(write.execute()::await);
                model[one] = value;
                model[other] = value;
            } else {
                boolean command = one == 0 && value.length <= 20;
                checks.add(
                        (command ? client.writeCommand(slots.get(one), value) : client.write(slots.get(one), value))
                                ::await);
                model[one] = value;
            }
        }
        checks.forEach(Runnable::run);
        clock.sleep(SECOND);
        IntStream.range(0, SLOTS)
                .forEach(i ->
                        assertThat(database.characteristic(slot(i)).value()).isEqualTo(model[i]));
    }

    @Test
    void aSlowAnswerHoldsUpOnlyItsOwnBearer() {
        served.onReadLater(database.characteristic(slot(0)), request -> new CompletableFuture<>());
        Connection connection = connect();
        GattClient client = connection.client();
        RemoteCharacteristic level = client.discover(BATTERY, LEVEL).await();
        connection.openBearers(2).await();
        var slow = client.read(client.discover(STORE, slot(0)).await());
        assertThat(client.read(level).await(SECOND)).containsExactly(100);
        assertThat(slow).isNotDone();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void aBondedClientSubscribesAtTheRightHandleAfterAChangeWhileItWasAway(int bearers) {
        Connection first = connect();
        first.pair().await();
        RemoteCharacteristic level = first.client().discover(BATTERY, LEVEL).await();
        first.disconnect().await();
        clock.sleep(SECOND);
        moveBattery(0x60);

        Connection second = connect();
        second.secure(SecurityLevel.ENCRYPTED).await();
        if (bearers > 0) {
            second.openBearers(bearers).await();
        }
        List<Integer> heard = new ArrayList<>();
        second.client().subscribe(level, value -> heard.add(value.handle())).await();
        served.notify(database.characteristic(LEVEL), new byte[] {99});
        clock.sleep(SECOND);
        assertThat(heard).containsExactly(0x62);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void writesAndSubscriptionsFollowServicesThatMoveUnderThem(int bearers) {
        Connection connection = connect();
        GattClient client = connection.client();
        if (bearers > 0) {
            connection.openBearers(bearers).await();
        }
        List<Integer> heard = new ArrayList<>();
        client.subscribe(client.discover(BATTERY, LEVEL).await(), value -> heard.add(value.handle()))
                .await();
        List<RemoteCharacteristic> slots =
                client.discover().await().service(STORE).orElseThrow().characteristics();
        List<Pending<Void>> writes = IntStream.range(0, 10 * SLOTS)
                .mapToObj(i -> client.write(slots.get(i % SLOTS), new byte[] {(byte) i}))
                .toList();
        writes.get(5).await();
        database.remove(database.service(STORE));
        database.add(store(0x42)); // each slot now has its neighbour's handle
        moveBattery(0x60);
        writes.forEach(Pending::await);
        clock.sleep(SECOND);
        served.notify(database.characteristic(LEVEL), new byte[] {99});
        clock.sleep(SECOND);
        assertThat(heard).containsExactly(0x62);
        IntStream.range(0, SLOTS)
                .forEach(i ->
                        assertThat(database.characteristic(slot(i)).value()).containsExactly(9 * SLOTS + i));
    }

    @Test
    void aListenerMadeOnConnectionHearsWhatABondedServerResumes() {
        Connection first = connect();
        first.pair().await();
        first.client()
                .subscribe(first.client().discover(BATTERY, LEVEL).await(), value -> {})
                .await();
        first.disconnect().await();
        clock.sleep(SECOND);
        served.onSubscription(
                database.characteristic(LEVEL), change -> served.notify(change.characteristic(), new byte[] {7}));
        List<Integer> levels = new ArrayList<>();
        BleHost host = central;

        host.onConnection(connection -> connection.client().onValue(0x0022, value -> levels.add(value.u8(0))));

        connect().secure(SecurityLevel.ENCRYPTED).await();
        clock.sleep(SECOND);
        assertThat(levels).containsExactly(7);
    }

    @Test
    void viewsReliableWritesAndStreams() {
        Connection connection = connect();
        GattClient client = connection.client();
        RemoteCharacteristic setting = client.discover(STORE, slot(0)).await();
        RemoteCharacteristic low = client.discover(STORE, slot(1)).await();
        RemoteCharacteristic high = client.discover(STORE, slot(2)).await();
        RemoteCharacteristic sink = client.discover(STORE, slot(3)).await();
        List<byte[]> chunks =
                IntStream.range(0, 200).mapToObj(i -> new byte[] {(byte) i}).toList();
        List<byte[]> received = new ArrayList<>();
        served.onWrite(database.characteristic(slot(3)), (from, value) -> received.add(value.toByteArray()));

        GattClient secure = client.withAuth(AuthRequirement.NO_MITM).withTimeout(Duration.ofSeconds(10));
        secure.write(setting, new byte[] {1}).await();

        try (ReliableWrite write = client.beginReliableWrite()) {
            write.prepare(low.valueHandle(), new byte[] {10});
            write.prepare(high.valueHandle(), new byte[] {30});
            write.execute().await();
        }

        ValueSender sender = client.writeCommands(sink).await();
        for (byte[] chunk : chunks) {
            sender.send(chunk, Duration.ofSeconds(30)).check();
        }
        sender.flush().await();

        assertThat(client.readMultiple(setting.valueHandle(), low.valueHandle(), high.valueHandle())
                        .await())
                .containsExactly(1, 10, 30);
        assertThat(connection.securityLevel().encrypted()).isTrue();
        assertThat(received).containsExactlyElementsOf(chunks);
    }

    @Test
    void theGuideShowsThisCode() throws IOException {
        Path here = Repository.root().resolve("tools/system-tests/src/test/java/dev/airocbridge/system/client");
        String source = Files.readString(here.resolve("BatteryWatcher.java"))
                + Files.readString(here.resolve("ClientAndServerTest.java"));
        List<String> blocks = Pattern.compile("```java\\R(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Repository.root().resolve("docs/gatt-client.md")))
                .results()
                .map(block -> block.group(1))
                .toList();
        assertThat(blocks.get(0).lines()).hasSizeLessThan(30);
        assertThat(blocks).allSatisfy(block -> assertThat(source).containsIgnoringWhitespaces(block));
    }
}

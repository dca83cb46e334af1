package dev.airocbridge.bench.run;

import static dev.airocbridge.bench.run.Bench.AT_50_MS;
import static dev.airocbridge.bench.run.Bench.BRIEF;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.att.ValueSender;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The second board plays a device that the benchmark knows nothing about. */
class RemoteDeviceTest {
    private static final Uuid SENSOR = Uuid.of16(0xFFF1);

    private final Bench bench = new Bench();

    @AfterEach
    void close() {
        bench.close();
    }

    /** What Infineon's firmware sends. */
    private static byte[] ramp(int count) {
        byte[] value = new byte[244];
        for (int i = 0; i < value.length; i++) {
            value[i] = (byte) (count % 2 == 0 ? i : 243 - i);
        }
        return value;
    }

    private static void flood(ValueSender sender, IntFunction<byte[]> values) {
        int[] count = {0};
        Runnable fill = () -> {
            while (sender.trySend(values.apply(count[0])).isAccepted()) {
                count[0]++;
            }
        };
        sender.onCongestion(congested -> fill.run());
        fill.run();
    }

    private void remoteServer(GattDatabase database, Uuid source, IntFunction<byte[]> values) {
        ServedDatabase served = bench.peripheral.serve(database);
        served.onSubscription(database.characteristic(source), subscription -> {
            if (subscription.notifications()) {
                flood(subscription.client().notifications(subscription.characteristic()), values);
            }
        });
        bench.peripheral.onConnection(connection -> connection.updateDataLength(251));
        bench.peripheral.advertise(Advertising.of(TputService.NAME)).await();
    }

    private static GattDatabase sensor() {
        return GattDatabase.of(
                StandardServices.genericAccess("sensor"),
                Service.primary(Uuid.of16(0xFFF0)).add(Characteristic.builder(SENSOR, Property.NOTIFY)));
    }

    private Run asCentral(Plan plan, Settings settings) {
        return Bench.run(bench.againstRemote(plan), settings);
    }

    @Test
    void infineonsServerChoosesTheIntervalAndItsLossIsNotChecked() {
        remoteServer(TputService.database(), TputService.NOTIFY, RemoteDeviceTest::ramp);
        bench.peripheral.onConnection(connection ->
                connection.updateParameters(ConnectionParameters.ofInterval(Duration.ofNanos(26_250_000))));
        Run run = asCentral(BRIEF, AT_50_MS);
        assertEquals(1339, run.goodputKbps(), 1);
        assertNull(run.tally().faults());
        assertNull(run.tally().sent());
        assertTrue(run.notes().contains("The interval in force is 26.25, not the 50 asked for."), run.toString());
        assertTrue(run.notes().toString().contains("not checked: the remote device's values carry no sequence number"));
    }

    @Test
    void inDuplexWeGoFirstIfThePeripheralWaitsForUs() {
        GattDatabase database = TputService.database();
        AtomicInteger writes = new AtomicInteger();
        bench.peripheral.serve(database).onWrite(database.characteristic(TputService.WRITE_ME), (client, value) -> {
            if (writes.getAndIncrement() == 0) {
                flood(client.notifications(database.characteristic(TputService.NOTIFY)), RemoteDeviceTest::ramp);
            }
        });
        bench.peripheral.advertise(Advertising.of(TputService.NAME)).await();
        Run run = asCentral(BRIEF, AT_50_MS.withMode(Mode.DUPLEX));
        assertTrue(run.flows().stream().allMatch(flow -> flow.goodputKbps() > 0), run.toString());
    }

    @Test
    void numberedValuesFromARemoteServerAreChecked() {
        remoteServer(
                TputService.database(),
                TputService.NOTIFY,
                n -> NumberedValues.fill(new byte[244], n < 100 ? n : n + 3));
        assertEquals(
                new Tally.Faults(3, 0, 0, 0), asCentral(BRIEF, AT_50_MS).tally().faults());
    }

    @Test
    void anAddressOfOurOwnDoesNotMakeItAHardwareResult() {
        remoteServer(TputService.database(), TputService.NOTIFY, RemoteDeviceTest::ramp);
        ControllerOptions renamed =
                ControllerOptions.of(bench.emulator.addBoard().port()).withAddress(Address.parse("20:81:9A:10:00:01"));
        try (BleHost host = BleHost.open(renamed, HostOptions.defaults())) {
            Rig rig = Rig.central(
                    host,
                    options -> host.connect(bench.peripheral.address(), options).await());
            Benchmark benchmark = new Benchmark(rig, BRIEF, Bench.QUIET);
            Bench.run(benchmark, AT_50_MS);
            assertTrue(benchmark.report().emulated());
        }
    }

    @Test
    void aStreamThatIsJoinedLateIsStillChecked() {
        remoteServer(
                TputService.database(),
                TputService.NOTIFY,
                n -> NumberedValues.fill(new byte[244], n < 100 ? n + 70_000 : n + 70_003));
        assertEquals(
                new Tally.Faults(3, 0, 0, 0), asCentral(BRIEF, AT_50_MS).tally().faults());
    }

    @Test
    void aDamagedFirstValueDoesNotTurnTheCheckOff() {
        remoteServer(
                TputService.database(),
                TputService.NOTIFY,
                n -> n == 0 ? ramp(0) : NumberedValues.fill(new byte[244], n));
        assertEquals(
                new Tally.Faults(0, 0, 0, 1), asCentral(BRIEF, AT_50_MS).tally().faults());
    }

    @Test
    void anyCharacteristicWillDoAndItsZerosAreNotACount() {
        remoteServer(sensor(), SENSOR, count -> new byte[4]);
        Plan plan = new Plan(
                BRIEF.length(), BRIEF.warmup(), 251, BRIEF.security(), BRIEF.bearer(), SENSOR, BRIEF.timeout());
        Run run = asCentral(plan, AT_50_MS);
        assertEquals(4, run.link().size());
        assertTrue(run.goodputKbps() > 0);
        assertNull(run.tally().faults());
    }

    @Test
    void aMissingCharacteristicNamesThoseThatWouldDo() {
        remoteServer(sensor(), SENSOR, count -> new byte[4]);
        String message = String.valueOf(assertThrows(BluetoothException.class, () -> asCentral(BRIEF, AT_50_MS))
                .getMessage());
        assertTrue(message.endsWith("Try --characteristic with: " + SENSOR), message);
    }

    @Test
    void writesToARemoteServerAreCountedAsTheyLeave() {
        remoteServer(TputService.database(), TputService.NOTIFY, RemoteDeviceTest::ramp);
        Run run = asCentral(BRIEF, AT_50_MS.withMode(Mode.WRITE));
        assertEquals(1366.4, run.goodputKbps(), 14);
        assertNull(run.tally().received());
    }

    @Test
    void aPingOnlyReadsFromARemoteServer() {
        remoteServer(sensor(), SENSOR, count -> new byte[4]);
        Run run = asCentral(BRIEF, Settings.DEFAULT.withMode(Mode.PING));
        assertNotNull(run.latency());
        assertEquals(15, run.latency().p50(), 0.01);
        assertEquals("sensor".length(), run.link().size());
    }

    @Test
    void infineonsClientFindsUsByNameAndAssumesTheHandles() {
        AtomicInteger notified = new AtomicInteger();
        Pending<?> remote = bench.central
                .find(
                        ScanOptions.defaults()
                                .matching(seen -> seen.advertisement().hasCompleteName())
                                .matchingName("TPUT"),
                        Duration.ofSeconds(5))
                .then(found -> bench.central.connect(found.address()))
                .then(connection ->
                        connection.updateDataLength(251).then(set -> infineonsClient(connection.client(), notified)));
        Run run = Bench.run(
                new Benchmark(Rig.peripheral(bench.peripheral), BRIEF, Bench.QUIET),
                AT_50_MS.withMode(Mode.DUPLEX).withSize(244));
        remote.await();
        assertEquals(notified.get(), run.flows().get(0).tally().sent());
        assertEquals(run.limitKbps(), run.goodputKbps(), 0.05 * run.limitKbps());
        assertNull(run.tally().faults());
    }

    private static Pending<?> infineonsClient(GattClient client, AtomicInteger notified) {
        return client.exchangeMtu(512)
                .then(mtu -> client.discoverServices(HandleRange.ALL, TputService.SERVICE))
                .map(services -> services.get(0).range().start())
                .then(service -> {
                    client.onValue(service + 2, value -> notified.incrementAndGet());
                    return client.write(service + 3, new byte[] {1, 0}).then(done -> client.writeCommands(service + 5));
                })
                .map(sender -> {
                    flood(sender, RemoteDeviceTest::ramp);
                    return sender;
                });
    }
}

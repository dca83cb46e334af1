package dev.airocbridge.testkit.bringup;

import dev.airocbridge.att.Value;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.PhyPair;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** A connection between two hosts that carries numbered values both ways: notifications, and write commands. */
final class TestLink {
    private static final Uuid SERVICE = Uuid.parse("7C0B5A10-3E52-4C8F-9A61-52B7D14E0001");
    private static final Uuid DATA = Uuid.parse("7C0B5A10-3E52-4C8F-9A61-52B7D14E0002");
    private static final Duration STEP_TIME = Duration.ofSeconds(5);
    private static final Duration QUIET_TIME = Duration.ofSeconds(3);
    private static final Duration POLL = Duration.ofMillis(5);
    private static final int LONGEST_PDU = 251;
    private static final int VALUE_SIZE = 244;
    private static final ConnectOptions OPTIONS = ConnectOptions.defaults()
            .withTimeout(STEP_TIME)
            .withParameters(ConnectionParameters.ofInterval(Duration.ofMillis(15)));

    private final Timebase time;
    private final Connection central;
    private final Flow notifications;
    private final Flow writes;

    private TestLink(BleHost peripheralHost, BleHost centralHost) {
        time = centralHost.controller().timebase();
        GattDatabase database = GattDatabase.of(
                StandardServices.genericAccess("airoc bringup"),
                Service.primary(SERVICE)
                        .add(Characteristic.builder(DATA, Property.NOTIFY, Property.WRITE_WITHOUT_RESPONSE)));
        Characteristic data = database.characteristic(DATA);
        ServedDatabase served = peripheralHost.serve(database);
        peripheralHost
                .advertise(
                        Advertising.builder().resume(Advertising.Resume.NEVER).build())
                .await(STEP_TIME);
        central = centralHost.connect(peripheralHost.address(), OPTIONS).await();
        Connection peripheral = peripheralHost.accept().await(STEP_TIME);
        central.client().exchangeMtu().await(STEP_TIME);
        if (hasLongPackets(peripheralHost) && hasLongPackets(centralHost)) {
            central.updateDataLength(LONGEST_PDU).await(STEP_TIME);
            peripheral.updateDataLength(LONGEST_PDU).await(STEP_TIME);
        }
        RemoteCharacteristic remote = central.client().discover(SERVICE, DATA).await(STEP_TIME);
        notifications = new Flow("from the board", peripheral.server().notifications(data));
        writes = new Flow("to the board", central.client().writeCommands(remote).await(STEP_TIME));
        served.onWrite(data, (client, value) -> writes.receive(value));
        central.client().subscribe(remote, notifications::receive).await(STEP_TIME);
    }

    /** Connects the two hosts. Findings call the peripheral "the board". */
    static TestLink open(BleHost peripheral, BleHost central, String roles) {
        try {
            return new TestLink(peripheral, central);
        } catch (BluetoothException e) {
            throw new BluetoothException(roles + ": " + e.getMessage(), e);
        }
    }

    private static boolean hasLongPackets(BleHost host) {
        return host.controller().info().supports(LeFeature.DATA_PACKET_LENGTH_EXTENSION);
    }

    String describe() {
        return "MTU " + central.mtu() + ", air packets of "
                + central.dataLength().txOctets() + " bytes";
    }

    PhyPair usePhy(Phy phy) {
        return central.phy().equals(new PhyPair(phy, phy))
                ? central.phy()
                : central.updatePhy(phy, phy).await(STEP_TIME);
    }

    void disconnect() {
        central.disconnect().await(STEP_TIME);
    }

    /** Sends so many values each way, as fast as they go. */
    Finding exchange(int count) {
        List<String> failures = new ArrayList<>();
        for (Flow flow : List.of(notifications, writes)) {
            flow.send(count);
            long seen = -1;
            while (flow.arrived() > seen && flow.arrived() < count) {
                long before = flow.arrived();
                waitUntil(() -> flow.arrived() > before);
                seen = before;
            }
            failures.addAll(flow.problems(count));
        }
        if (!central.isOpen()) {
            failures.add("the link ended: " + central.closed().await());
        }
        return Finding.of(
                count + " values of " + notifications.size + " bytes each way, intact and in order",
                failures,
                List.of());
    }

    /** Waits for the condition. Gives up after a few seconds, or when the link ends. */
    void waitUntil(BooleanSupplier condition) {
        long end = time.nanoTime() + QUIET_TIME.toNanos();
        while (!condition.getAsBoolean() && central.isOpen() && time.nanoTime() < end) {
            time.sleep(POLL);
        }
    }

    /** One direction. Each value starts with its number, which also seeds the rest. */
    private static final class Flow {
        private final String direction;
        private final ValueSender sender;
        private final int size;
        private int nextToSend;
        private int first;
        private int expected;
        private int arrived;
        private int damaged;
        private int outOfOrder;

        Flow(String direction, ValueSender sender) {
            this.direction = direction;
            this.sender = sender;
            this.size = Math.min(VALUE_SIZE, sender.maxLength());
        }

        void send(int count) {
            synchronized (this) {
                first = nextToSend;
                expected = first;
                arrived = 0;
                damaged = 0;
                outOfOrder = 0;
            }
            for (int i = 0;
                    i < count && sender.send(value(nextToSend), QUIET_TIME).isAccepted();
                    i++) {
                nextToSend++;
            }
        }

        synchronized void receive(Value value) {
            int number = value.length() == size ? value.i32(0) : -1;
            if (!Arrays.equals(value.toByteArray(), value(number))) {
                damaged++;
                expected++;
            } else if (number < first) {
                return; // a straggler from an exchange that has failed already
            } else {
                outOfOrder += number < expected ? 1 : 0;
                expected = number + 1;
            }
            arrived++;
        }

        synchronized long arrived() {
            return arrived;
        }

        synchronized List<String> problems(int count) {
            return arrived == count && damaged == 0 && outOfOrder == 0
                    ? List.of()
                    : List.of(direction + ", " + arrived + " of " + count + " values arrived, " + damaged
                            + " damaged and " + outOfOrder + " repeated or out of order");
        }

        private byte[] value(int number) {
            byte[] bytes = new byte[size];
            new SplittableRandom(number).nextBytes(bytes);
            Bytes.put32(bytes, 0, number);
            return bytes;
        }
    }
}

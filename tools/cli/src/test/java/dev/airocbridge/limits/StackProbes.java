package dev.airocbridge.limits;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gatt.client.ReliableWrite;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A running host, driven past each of its limits by its application or by its peer. */
final class StackProbes {
    private static final Uuid DATA = Uuid.of16(0xFFF1);
    private static final int HANDLE = 3;
    private static final String READ_REQUEST = "02 40 20 07 00 03 00 04 00 0A 03 00";

    private record Pair(Connection central, Connection peripheral, Characteristic data) {}

    private StackProbes() {}

    static List<Probe> all() {
        return List.of(
                linked("prepare queue", "OK: 256, .*prepare queue full", pair -> {
                    ReliableWrite write = pair.central.client().beginReliableWrite();
                    return untilRefused(300, () -> write.prepare(HANDLE, new byte[1]));
                }),
                linked(
                        "client operations",
                        "OK: 409[67], 4096 operations are already waiting",
                        pair -> untilRefused(5000, () -> pair.central.client().read(HANDLE))),
                linked(
                        "indications",
                        "OK: 1024, 1024 indications are already waiting",
                        pair -> untilRefused(
                                2000, () -> pair.peripheral.server().indicate(pair.data, new byte[1]))),
                linked(
                        "single write commands",
                        "OK: 1024, too many commands are waiting",
                        pair -> untilRefused(2000, () -> pair.central.client().writeCommand(HANDLE, new byte[1]))),
                linked("send queue", "OK: 2048, CONGESTED", StackProbes::fillSendQueue),
                linked("value", "IllegalArgumentException: .*512", pair -> {
                    pair.data.setValue(new byte[513]);
                    return "set";
                }),
                linked("enhanced bearers", "OK: 16, the host allows 16 enhanced bearers", pair -> {
                    pair.central.pair().await();
                    return untilRefused(20, () -> pair.central.openBearers(1));
                }),
                new Probe("links, the controller's", "OK: 8, .*(?i)limit", StackProbes::connectTooMany),
                scripted("links, 100 with full queues", "OK: 100", StackProbes::holdManyLinks),
                scripted("reassembly", "OK: 20 dropped, 1 answered", StackProbes::sendHugeFrames),
                scripted("unsent answers", "OK: 0 links", (port, host) -> {
                    port.receive(ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
                    IntStream.range(0, 300).forEach(i -> port.receive(READ_REQUEST));
                    return host.connections().size() + " links";
                }),
                scripted("data without a link", "OK: 968", (port, host) -> {
                    port.receive((READ_REQUEST + " ").repeat(1000));
                    return host.controller().metric(HciMetric.ACL_EXPIRED);
                }),
                scripted("advertisers", "OK: 200000", StackProbes::hearACrowd));
    }

    /** Starts them all at once, and gives the number that succeed before the first refusal, and that refusal. */
    private static String untilRefused(int count, Supplier<Pending<?>> operation) {
        List<Pending<?>> results = Stream.generate(operation).limit(count).toList();
        for (int i = 0; i < count; i++) {
            try {
                results.get(i).await();
            } catch (RuntimeException e) {
                return i + ", " + e.getMessage();
            }
        }
        return "no refusal";
    }

    private static String fillSendQueue(Pair pair) {
        ValueSender sender = pair.peripheral.server().notifications(pair.data);
        int accepted = 0;
        SendResult result = sender.trySend(new byte[20]);
        for (; result.isAccepted(); result = sender.trySend(new byte[20])) {
            accepted++;
        }
        return accepted + ", " + result;
    }

    private static String connectTooMany() {
        try (Emulator emulator = Emulator.on(VirtualClock.create());
                BleHost central = BleHost.open(
                        emulator.addBoard(BoardOptions.builder().maxLinks(8).build())
                                .port())) {
            List<BleHost> peers = new ArrayList<>();
            String outcome = untilRefused(9, () -> {
                BleHost peer = BleHost.open(emulator.addBoard().port());
                peers.add(peer);
                peer.advertise(Advertising.of("peer")).await();
                Pending<Connection> attempt = central.connect(peer.address());
                attempt.awaitDone(Duration.ofSeconds(1));
                return attempt;
            });
            peers.forEach(BleHost::close);
            return outcome;
        }
    }

    private static long holdManyLinks(ScriptedPort port, BleHost host) {
        byte[] event = Bytes.parseHex(ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        Characteristic data = serve(host);
        for (int i = 1; i <= 100; i++) {
            event[5] = (byte) i; // the handle
            event[9] = (byte) i; // the address
            port.receive(Bytes.hex(event));
        }
        return host.connections().stream()
                .filter(link -> fillSendQueue(subscribed(link, link, data)).endsWith("CONGESTED"))
                .count();
    }

    private static String sendHugeFrames(ScriptedPort port, BleHost host) {
        port.receive(ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        for (int frame = 0; frame < 20; frame++) {
            port.receive("02 40 20 04 00 FF FF 04 00");
            port.receive(("02 40 10 FF 00" + "00".repeat(255)).repeat(257));
        }
        port.receive(READ_REQUEST);
        return host.metric(AttMetric.FRAMES_DROPPED) + " dropped, "
                + port.takeAcl().size() + " answered";
    }

    /** Kept, their results would be more than the heap. */
    private static int hearACrowd(ScriptedPort port, BleHost host) {
        AtomicInteger heard = new AtomicInteger();
        port.complete(0x200B, "").complete(0x200C, "");
        host.scan(ScanOptions.defaults(), result -> heard.incrementAndGet()).await();
        byte[] report = Bytes.parseHex("04 3E 2B 02 01 03 00 00 00 00 00 00 00 1F 1E FF" + "00".repeat(29) + "CE");
        for (int i = 1; i <= 200_000; i++) {
            Bytes.put32(report, 7, i);
            port.queue(HexFormat.of().formatHex(report));
            if (i % 100 == 0) {
                port.settle();
            }
        }
        return heard.get();
    }

    private static Characteristic serve(BleHost host) {
        Characteristic.Builder data = Characteristic.builder(DATA, Property.fromBits(0x3E));
        return host.serve(GattDatabase.of(Service.primary(DATA).add(data)))
                .database()
                .characteristic(DATA);
    }

    private static Pair subscribed(Connection central, Connection peripheral, Characteristic data) {
        peripheral
                .server()
                .setSubscription(data, Set.of(ClientConfiguration.values()))
                .await();
        return new Pair(central, peripheral, data);
    }

    private static Probe linked(String name, String expected, Function<Pair, Object> action) {
        return new Probe(name, expected, () -> {
            try (Emulator emulator = Emulator.on(VirtualClock.create());
                    BleHost central = BleHost.open(emulator.addBoard().port());
                    BleHost peripheral = BleHost.open(emulator.addBoard().port())) {
                Characteristic data = serve(peripheral);
                peripheral.advertise(Advertising.of("peer")).await();
                ConnectOptions brisk = ConnectOptions.defaults()
                        .withParameters(ConnectionParameters.ofInterval(Duration.ofMillis(10)));
                Connection link = central.connect(peripheral.address(), brisk).await();
                return action.apply(subscribed(link, peripheral.accept().await(), data));
            }
        });
    }

    private static Probe scripted(String name, String expected, BiFunction<ScriptedPort, BleHost, Object> action) {
        return new Probe(name, expected, () -> {
            ScriptedPort port = new ScriptedPort();
            port.on(
                    0x0406,
                    link -> ScriptedPort.commandStatus(0x0406, 0) + "04 05 04 00" + Bytes.hex(link, 0, 2) + "16");
            try (BleHost host = BleHost.open(port)) {
                return action.apply(port, host);
            }
        });
    }
}

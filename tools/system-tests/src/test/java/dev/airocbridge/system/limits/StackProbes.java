package dev.airocbridge.system.limits;

import static dev.airocbridge.system.limits.Hosts.HANDLE;

import dev.airocbridge.att.EattOptions;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.ReliableWrite;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A running host, driven past each of its limits by its application. */
final class StackProbes {
    private static final HostOptions DEFAULTS = HostOptions.defaults();
    private static final String ILLEGAL = "IllegalArgumentException: .*";

    private StackProbes() {}

    static List<Probe> all() {
        return Stream.of(queues(), sizes(), links()).flatMap(List::stream).toList();
    }

    private static List<Probe> queues() {
        return List.of(
                Hosts.probe("prepare queue", "OK: 256, .*prepare queue full", hosts -> {
                    ReliableWrite write = hosts.toPeripheral.client().beginReliableWrite();
                    return untilRefused(300, () -> write.prepare(HANDLE, new byte[1]));
                }),
                Hosts.probe(
                        "client operations",
                        "OK: 409[67], 4096 operations are already waiting",
                        hosts -> untilRefused(
                                5000, () -> hosts.toPeripheral.client().read(HANDLE))),
                Hosts.probe("indications", "OK: 1024, 1024 indications are already waiting", hosts -> {
                    subscribe(hosts.toCentral, hosts.data);
                    return untilRefused(2000, () -> hosts.toCentral.server().indicate(hosts.data, new byte[1]));
                }),
                Hosts.probe(
                        "single write commands",
                        "OK: 1024, 1024 commands are already waiting",
                        hosts -> untilRefused(
                                2000, () -> hosts.toPeripheral.client().writeCommand(HANDLE, new byte[1]))),
                sendQueue("send queue", 2048, DEFAULTS),
                sendQueue("send queue, 4 KiB", 128, DEFAULTS.withQueueBytes(4 << 10)),
                sendQueue("send queue, 4 MiB", 131_072, DEFAULTS.withQueueBytes(4 << 20)),
                new Probe("send queue, option", ILLEGAL + "4096 to 4194304", () -> DEFAULTS.withQueueBytes(8 << 20)),
                Hosts.probe("send queue, waiting", "OK: 2048, CONGESTED, then accepted$", hosts -> {
                    ValueSender sender = subscribe(hosts.toCentral, hosts.data);
                    String full = fill(sender);
                    SendResult result = sender.send(new byte[20], 0, 20, Duration.ofSeconds(10));
                    return full + ", then " + (result.isAccepted() ? "accepted" : result);
                }));
    }

    private static List<Probe> sizes() {
        return List.of(
                Hosts.probe(
                        "value",
                        "OK: 1, .*512",
                        hosts -> untilRefused(List.of(512, 513), size -> hosts.data.setValue(new byte[size]))),
                Hosts.probe("value, notified", "OK: true, TOO_LONG$", hosts -> {
                    hosts.toPeripheral.client().exchangeMtu(517).await();
                    ValueSender sender = subscribe(hosts.toCentral, hosts.data);
                    return sender.trySend(new byte[512]).isAccepted() + ", " + sender.trySend(new byte[513]);
                }),
                new Probe("MTU, option", "OK: 1, .*517", () -> untilRefused(List.of(517, 518), DEFAULTS::withMtu)));
    }

    private static List<Probe> links() {
        EattOptions eatt = EattOptions.defaults();
        return List.of(
                bearers("enhanced bearers", 16, DEFAULTS),
                bearers("enhanced bearers, the most", 60, DEFAULTS.withEatt(eatt.withMaxBearers(60))),
                new Probe("enhanced bearers, option", ILLEGAL + "0 to 60", () -> eatt.withMaxBearers(61)),
                new Probe("links, the controller's", "OK: 8, .*(?i)limit", StackProbes::connectTooMany),
                ScriptedPeer.probe("links, 100 with full queues", "OK: 100$", StackProbes::holdManyLinks));
    }

    private static Probe sendQueue(String name, int values, HostOptions options) {
        return Hosts.probe(
                name, "OK: " + values + ", CONGESTED", options, hosts -> fill(subscribe(hosts.toCentral, hosts.data)));
    }

    private static Probe bearers(String name, int most, HostOptions options) {
        return Hosts.probe(name, "OK: %d, the host allows %<d enhanced bearers".formatted(most), options, hosts -> {
            hosts.toPeripheral.pair().await();
            return untilRefused(
                    Collections.nCopies(most + 1, 1),
                    count -> hosts.toPeripheral.openBearers(count).await());
        });
    }

    /** Starts them all at once, and gives the number that succeed before the first refusal, and that refusal. */
    private static String untilRefused(int count, Supplier<Pending<?>> operation) {
        return untilRefused(Stream.generate(operation).limit(count).toList(), Pending::await);
    }

    static <T> String untilRefused(List<T> inputs, Consumer<T> attempt) {
        for (int i = 0; i < inputs.size(); i++) {
            try {
                attempt.accept(inputs.get(i));
            } catch (RuntimeException e) {
                return i + ", " + e.getMessage();
            }
        }
        return "no refusal";
    }

    private static ValueSender subscribe(Connection toClient, Characteristic data) {
        toClient.server()
                .setSubscription(data, Set.of(ClientConfiguration.values()))
                .await();
        return toClient.server().notifications(data);
    }

    private static String fill(ValueSender sender) {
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

    private static long holdManyLinks(ScriptedPeer peer) {
        byte[] event = Bytes.parseHex(ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        Characteristic data = peer.host.serve(Hosts.database()).database().characteristic(Hosts.DATA);
        for (int i = 1; i <= 100; i++) {
            event[5] = (byte) i; // the handle
            event[9] = (byte) i; // the address
            peer.port.receive(Bytes.hex(event));
        }
        return peer.host.connections().stream()
                .filter(link -> fill(subscribe(link, data)).endsWith("CONGESTED"))
                .count();
    }
}

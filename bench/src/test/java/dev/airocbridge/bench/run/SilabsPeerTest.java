package dev.airocbridge.bench.run;

import static dev.airocbridge.bench.run.ScriptedPeer.NO_FAULTS;
import static dev.airocbridge.bench.run.ScriptedPeer.bytes;
import static dev.airocbridge.bench.run.ScriptedPeer.find;
import static dev.airocbridge.bench.run.ScriptedPeer.hex;
import static dev.airocbridge.bench.run.ScriptedPeer.littleEndian;
import static dev.airocbridge.bench.run.ScriptedPeer.send;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.att.Value;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.protocol.ProtocolKind;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Against peers that behave as Silicon Labs' throughput example and the Simplicity Connect app do. */
class SilabsPeerTest {
    private static final String INDICATIONS = "6109B631-A643-4A51-83D2-2059700AD49F";
    private static final String NOTIFICATIONS = "47B73DD6-DEE3-4DA1-9BE0-F5C539A9A4BE";
    private static final String ON = "BE6B6BE1-CD8A-4106-9181-5FFE2BC67718";
    private static final String RESULT = "ADF32227-B00F-400C-9EEB-B903A6CC291B";
    private static final List<String> INFORMATION = List.of(
            "00A82B93-0FEB-2739-72BE-ABDA1F5993D0",
            "0A32F5A6-0A6C-4954-F413-A698FAF2C664",
            "FF629B92-332B-E7F7-975F-0E535872DDAE",
            "67E2C4F2-2F50-914C-A611-ADB3727B056D",
            "30CC364A-0739-268C-4926-36F112631E0C",
            "3816DF2F-D974-D915-D26E-78300F25E86E");

    private final ScriptedPeer peer = new ScriptedPeer();
    private final List<String> heard = new ArrayList<>();
    private final List<String> data = new ArrayList<>();

    @AfterEach
    void close() {
        peer.close();
    }

    private static byte[] value(int count) {
        byte[] value = ("?" + "abcdefghijklmnopqrstuvwxyz".repeat(10))
                .substring(0, 244)
                .getBytes(StandardCharsets.US_ASCII);
        value[0] = (byte) (count % 100);
        return value;
    }

    private static List<byte[]> values(int count) {
        return new ArrayList<>(
                IntStream.range(0, count).mapToObj(SilabsPeerTest::value).toList());
    }

    private static Service.Builder service() {
        return Service.primary(Uuid.parse("BBB99E70-FFF7-46CF-ABC7-2D32C71820F2"))
                .add(Characteristic.builder(Uuid.parse(INDICATIONS), Property.INDICATE))
                .add(Characteristic.builder(Uuid.parse(NOTIFICATIONS), Property.NOTIFY))
                .add(Characteristic.builder(Uuid.parse(ON), Property.WRITE, Property.NOTIFY));
    }

    private static Characteristic local(ServedDatabase served, String uuid) {
        return served.database().characteristic(Uuid.parse(uuid));
    }

    /** Firmware that ignores a start until all is subscribed, and answers a stop with 1,000,000 bits a second. */
    private ServedDatabase firmware(List<byte[]> toSend) {
        ServedDatabase served =
                peer.peripheral(service().add(Characteristic.builder(Uuid.parse(RESULT), Property.INDICATE)));
        served.onWrite(local(served, ON), (client, value) -> {
            heard.add(hex(value));
            if (value.u8(0) == 0) {
                client.indicate(local(served, RESULT), bytes("40420f00"));
            } else if (List.of(ON, RESULT, NOTIFICATIONS).stream()
                    .allMatch(uuid -> client.subscription(local(served, uuid)).isActive())) {
                send(client.notifications(local(served, NOTIFICATIONS)), toSend);
            }
        });
        return served;
    }

    private Pending<?> listen(Connection link, RemoteDatabase database, Consumer<Value> onSwitch) {
        return link.client()
                .subscribe(find(database, NOTIFICATIONS), value -> data.add(hex(value)))
                .then(done -> link.client().subscribe(find(database, INDICATIONS), value -> data.add(hex(value))))
                .then(done -> link.client().subscribe(find(database, ON), onSwitch));
    }

    private void assertDataIsCounted(Run run) {
        assertEquals(
                values(Math.toIntExact(run.tally().sent())).stream()
                        .map(HexFormat.of()::formatHex)
                        .toList(),
                data);
    }

    @Test
    void firmwareIsStartedCheckedAndStopped() {
        List<byte[]> values = values(900);
        values.get(300)[200] ^= 1;
        values.add(250, value(249));
        values.subList(98, 101).clear(); // across the wrap
        firmware(values);
        Run run = peer.measureAsCentral(null, null);
        assertEquals(List.of("01", "00"), heard);
        assertEquals(new Tally.Faults(3, 1, 0, 1), run.tally().faults());
        assertEquals(1000.0, run.weakest().farEnd().kbps());
        assertEquals(List.of(), run.notes());
        assertEquals(run.limitKbps(), run.goodputKbps(), 0.03 * run.limitKbps());
    }

    @Test
    void firmwareThatHangsFails() {
        firmware(values(100));
        peer.measureAsCentral(null, null);
        assertTrue(peer.failures().contains("ended in a silence"), peer.failures());
    }

    @Test
    void asACentralWeUploadThroughAServiceOfOurOwn() {
        ServedDatabase served = firmware(List.of());
        peer.bench.peripheral.onConnection(link -> link.client()
                .discover()
                .then(database -> listen(link, database, value -> {
                    heard.add(hex(value));
                    if (value.u8(0) == 0) {
                        served.indicate(local(served, RESULT), bytes("40420f00"));
                    }
                })));
        Run run = peer.measureAsCentral(null, Mode.WRITE);
        assertEquals(List.of("01", "00"), heard);
        assertDataIsCounted(run);
        assertEquals(1000.0, run.weakest().farEnd().kbps());
    }

    @Test
    void theAppSeesTheSettingsTheValuesAndTheResult() {
        List<String> settings = new ArrayList<>();
        long[] result = {0};
        Connection[] app = new Connection[1];
        Pending<?> script = peer.central("Throughput Test", 247, (link, database) -> {
            app[0] = link;
            return Pending.all(INFORMATION.stream()
                            .map(uuid -> link.client().read(find(database, uuid)))
                            .toList())
                    .then(read -> {
                        read.forEach(value -> settings.add(HexFormat.of().formatHex(value)));
                        return listen(link, database, value -> heard.add(hex(value)));
                    })
                    .then(done -> link.client().subscribe(find(database, RESULT), value -> result[0] = value.u32(0)));
        });
        Run run = peer.measureAsPeripheral(ProtocolKind.SILABS, null);
        script.await();
        String interval = "%02x000000".formatted(Math.round(run.link().intervalMs() / 1.25));
        String timeout = HexFormat.of()
                .formatHex(littleEndian(4)
                        .putInt((int) app[0].timing().supervisionTimeout().toMillis() / 10)
                        .array());
        assertEquals(List.of("02", interval, "00000000", timeout, "fb", "f7"), settings);
        assertEquals(List.of("01", "00"), heard);
        assertDataIsCounted(run);
        assertEquals(run.goodputKbps(), result[0] / 1e3, 0.05 * run.goodputKbps());
        assertNull(run.weakest().farEnd().kbps());
    }

    @Test
    void aCentralCanStopOurRun() {
        Pending<?> script = peer.central("Throughput Test", 247, (link, database) -> {
            link.client().onValue(value -> {
                if (data.size() == 400) {
                    link.client().write(find(database, ON), bytes("00"));
                }
            });
            return listen(link, database, value -> {})
                    .then(done -> link.client().subscribe(find(database, RESULT), value -> heard.add(hex(value))));
        });
        Run run = peer.measureAsPeripheral(ProtocolKind.SILABS, null);
        script.await();
        assertEquals(1, heard.size());
        assertTrue(run.seconds() < 0.5, run.toString());
        assertTrue(
                run.notes().contains("The peer stopped the run before its time."),
                run.notes().toString());
        assertEquals("", peer.failures());
    }

    @Test
    void theAppsUploadIsCheckedAndEndsWhenItSaysSo() {
        ServedDatabase app =
                peer.bench.central.serve(GattDatabase.of(StandardServices.genericAccess("phone"), service()));
        Pending<?> script = peer.central(
                "Throughput Test",
                247,
                (link, database) -> link.client()
                        .subscribe(find(database, RESULT), value -> heard.add(hex(value)))
                        .then(done -> link.server().whenSubscribed(local(app, NOTIFICATIONS)))
                        .then(done -> {
                            app.notify(local(app, ON), bytes("01"));
                            ValueSender sender = link.server().notifications(local(app, NOTIFICATIONS));
                            send(sender, values(150));
                            return sender.flush();
                        })
                        .map(flushed -> app.notify(local(app, ON), bytes("00"))));
        Run run = peer.measureAsPeripheral(ProtocolKind.SILABS, Mode.WRITE);
        script.await();
        assertEquals(new Tally(null, 150L, NO_FAULTS), run.tally());
        assertEquals(1, heard.size());
        assertEquals("", peer.failures());
    }
}

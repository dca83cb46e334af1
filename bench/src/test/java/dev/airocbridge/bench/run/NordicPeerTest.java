package dev.airocbridge.bench.run;

import static dev.airocbridge.bench.run.ScriptedPeer.bytes;
import static dev.airocbridge.bench.run.ScriptedPeer.hex;
import static dev.airocbridge.bench.run.ScriptedPeer.littleEndian;
import static dev.airocbridge.bench.run.ScriptedPeer.send;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.att.Value;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.protocol.ProtocolKind;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Against peers that behave as the throughput sample of the nRF Connect SDK does. */
class NordicPeerTest {
    private static final Uuid SERVICE = Uuid.parse("0483DADD-6C9D-6CA9-5D41-03AD4FFF4ABB");
    private static final Uuid METRICS = Uuid.of16(0x1524);

    private final ScriptedPeer peer = new ScriptedPeer();
    private int writes = 1000; // left from an earlier run
    private int length;
    private int seen;

    @AfterEach
    void close() {
        peer.close();
    }

    private void server(IntPredicate counted, int metricsLength) {
        ServedDatabase served = peer.peripheral(Service.primary(SERVICE)
                .add(Characteristic.builder(METRICS, Property.READ, Property.WRITE_WITHOUT_RESPONSE)));
        Characteristic metrics = served.database().characteristic(METRICS);
        served.onWrite(metrics, (client, value) -> {
            if (value.length() == 1) {
                writes = 0;
                length = 0;
            } else if (counted.test(seen++)) {
                writes++;
                length += value.length();
            }
        });
        served.onRead(
                metrics,
                request -> Arrays.copyOf(
                        littleEndian(12)
                                .putInt(writes)
                                .putInt(length)
                                .putInt(1_234_500)
                                .array(),
                        metricsLength));
        peer.bench.peripheral.onConnection(connection -> connection.secure(SecurityLevel.ENCRYPTED));
    }

    @Test
    void thePeersCountersGiveTheFigureAndTheLoss() {
        server(count -> count % 300 != 299, 12);
        Run run = peer.measureAsCentral(null, null);
        assertEquals("nordic", run.request().protocol());
        assertTrue(run.link().encrypted());
        assertEquals(1234.5, run.weakest().farEnd().kbps());
        assertEquals(new Tally((long) seen, (long) writes, new Tally.Faults(seen / 300, 0, 0, 0)), run.tally());
        assertTrue(peer.failures().contains(seen / 300 + " lost"), peer.failures());
    }

    @Test
    void shortCountersFail() {
        server(count -> true, 8);
        peer.measureAsCentral(null, null);
        assertTrue(peer.failures().contains("the peer's counters have 8 bytes, not 12"), peer.failures());
    }

    @Test
    void aModeThatThePeerLacksIsAClearError() {
        server(count -> true, 12);
        assertEquals(
                "the peer has the nordic service, and the nordic protocol has no mode notify, only write",
                assertThrows(BluetoothException.class, () -> peer.measureAsCentral(null, Mode.NOTIFY))
                        .getMessage());
    }

    @Test
    void aCentralFindsTheUuidIsAskedToEncryptAndReadsOurCounters() {
        assertTrue(Bytes.hex(ProtocolKind.NORDIC
                        .advertising()
                        .build()
                        .advertisement()
                        .toBytes())
                .toLowerCase(Locale.ROOT)
                .replace(" ", "")
                .contains("bb4aff4fad03415da96c9d6cddda8304"));
        List<byte[]> values = new ArrayList<>(List.of(bytes("00")));
        values.addAll(Collections.nCopies(100, new byte[495]));
        byte[][] counters = new byte[1][];
        Pending<?> script = peer.central("Nordic_Throughput", 498, (link, database) -> {
            Pending<SecurityLevel> secured = peer.bench.central.newPending();
            link.onSecurityChange(secured::complete);
            if (link.securityLevel().encrypted()) {
                secured.complete(link.securityLevel());
            }
            RemoteCharacteristic metrics = database.characteristic(METRICS).orElseThrow();
            return secured.then(level -> link.client().writeCommands(metrics))
                    .then(sender -> {
                        send(sender, values);
                        return sender.flush();
                    })
                    .then(flushed -> link.client().read(metrics))
                    .map(read -> counters[0] = read);
        });
        Run run = peer.measureAsPeripheral(ProtocolKind.NORDIC, null);
        script.await();
        Value read = Value.of(counters[0]);
        assertTrue(hex(read).matches("640000005cc10000.{8}"), hex(read));
        assertEquals(run.goodputKbps(), read.u32(8) / 1e3, 0.05 * run.goodputKbps());
        assertEquals(new Tally(null, 100L, null), run.tally());
        assertEquals("", peer.failures());
    }
}

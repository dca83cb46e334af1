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

import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.protocol.ProtocolKind;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.uuid.Uuid;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Against peers that send what Bumble's apps/bench.py does. */
class BumblePeerTest {
    private static final String TX = "E789C754-41A1-45F4-A948-A0A1A90DBA53";
    private static final String RX = "016A2CC7-E14B-4819-935F-1F56EAE4098D";

    private final ScriptedPeer peer = new ScriptedPeer();
    private final List<String> heard = new ArrayList<>();

    @AfterEach
    void close() {
        peer.close();
    }

    private static byte[] packet(int count, boolean last, int size) {
        return littleEndian(size)
                .put((byte) 1)
                .put((byte) (last ? 1 : 0))
                .putInt(count)
                .putInt(count * 1000)
                .array();
    }

    /** RESET, and then the packets with the counts that are kept. */
    private static List<byte[]> run(int packets, int size, IntPredicate kept) {
        List<byte[]> all = new ArrayList<>(List.of(bytes("00")));
        IntStream.range(0, packets).filter(kept).forEach(count -> all.add(packet(count, count == packets - 1, size)));
        return all;
    }

    /** A server that acknowledges the packets whose flags pass the test, and sends these once subscribed to. */
    private void server(IntPredicate acknowledges, List<byte[]> toSend) {
        ServedDatabase served = peer.peripheral(Service.primary(Uuid.parse("50DB505C-8AC4-4738-8448-3B1D9CC09CC5"))
                .add(Characteristic.builder(Uuid.parse(TX), Property.WRITE_WITHOUT_RESPONSE))
                .add(Characteristic.builder(Uuid.parse(RX), Property.NOTIFY)));
        Characteristic rx = served.database().characteristic(Uuid.parse(RX));
        served.onWrite(served.database().characteristic(Uuid.parse(TX)), (client, value) -> {
            heard.add(hex(value));
            if (value.u8(0) == 1 && acknowledges.test(value.u8(1))) {
                client.notify(rx, bytes("02" + hex(value).substring(2, 12)));
            }
        });
        served.onSubscription(rx, subscription -> {
            if (subscription.notifications() && !toSend.isEmpty()) {
                send(subscription.client().notifications(rx), toSend);
            }
        });
    }

    @Test
    void aReceiverIsDetectedAndGetsResetThenCountsThenOneLastPacket() {
        server(flags -> flags == 1, List.of());
        Run run = peer.measureAsCentral(null, null);
        assertEquals("bumble", run.request().protocol());
        assertEquals("00", heard.get(0));
        assertEquals(heard.size() - 1, run.tally().sent());
        for (int i = 1; i < heard.size(); i++) {
            String header = HexFormat.of().formatHex(packet(i - 1, i == heard.size() - 1, 10), 0, 6);
            assertTrue(heard.get(i).matches(header + ".{8}0{468}"), heard.get(i));
        }
        int lastMicros = Bytes.i32(bytes(heard.get(heard.size() - 1)), 6);
        assertEquals(1_300_000, lastMicros, 50_000);
        assertEquals(run.goodputKbps(), run.weakest().farEnd().kbps(), 0.06 * run.goodputKbps());
        assertNull(run.tally().faults());
        assertEquals("", peer.failures());
    }

    @Test
    void aMissingAcknowledgementFails() {
        server(flags -> false, List.of());
        peer.measureAsCentral(null, null);
        assertEquals("The run was not confirmed: the peer did not acknowledge the last packet.", peer.failures());
    }

    @Test
    void aPeerThatSendsTooIsNamed() {
        server(flags -> false, run(10, 100, count -> true));
        peer.measureAsCentral(null, null);
        assertTrue(peer.failures().contains("the peer is a sender too"), peer.failures());
    }

    @Test
    void pingsAreTimedByTheirAcknowledgements() {
        server(flags -> true, List.of());
        Run run = peer.measureAsCentral(null, Mode.PING);
        assertEquals(15, run.latency().p50(), 0.1);
        assertEquals(NO_FAULTS, run.tally().faults());
        assertTrue(heard.get(heard.size() - 1).startsWith("0101"));
    }

    @Test
    void aSendersRunIsFollowedToItsEndAndItsGapsAreLosses() {
        server(flags -> false, run(1500, 244, count -> count != 0 && count != 700));
        Run run = peer.measureAsCentral(null, Mode.NOTIFY);
        assertEquals(new Tally(null, 1498L, new Tally.Faults(2, 0, 0, 0)), run.tally());
        assertEquals(run.limitKbps(), run.goodputKbps(), 0.02 * run.limitKbps());
        assertEquals(List.of("0201db050000"), heard);
        assertTrue(peer.failures().contains("2 lost"));
    }

    @Test
    void aSenderThatNeverSendsItsLastPacketFails() {
        server(flags -> false, run(100, 244, count -> count < 99));
        peer.measureAsCentral(null, Mode.NOTIFY);
        assertTrue(peer.failures().contains("ended in a silence"), peer.failures());
    }

    @Test
    void aCentralsTenPacketsAreMeasuredAndAcknowledged() {
        Pending<?> script = peer.central(
                "Bumble",
                517,
                (link, database) -> link.client()
                        .subscribe(find(database, RX), value -> heard.add(hex(value)))
                        .then(done -> link.client().writeCommands(find(database, TX)))
                        .map(sender -> {
                            send(sender, run(10, 500, count -> true));
                            return sender;
                        }));
        Run run = peer.measureAsPeripheral(ProtocolKind.BUMBLE, null);
        script.await();
        assertEquals(new Tally(null, 10L, NO_FAULTS), run.tally());
        assertEquals(500, run.link().size());
        assertEquals(9 * 500 * 8 / 1e3, run.goodputKbps() * run.seconds(), 0.01);
        assertEquals(List.of("020109000000"), heard);
        assertTrue(
                run.notes().toString().contains("too short for a steady figure"),
                run.notes().toString());
        assertEquals("", peer.failures());
    }

    @Test
    void onAChannelPacketsAreFoundWhereverTheSdusEnd() {
        ByteBuffer stream = ByteBuffer.allocate(20_000);
        List<byte[]> packets = run(40, 300, count -> true);
        packets.set(5, bytes("07 00")); // an unknown type, in place of count 4
        packets.forEach(packet -> stream.putShort((short) packet.length).put(packet));
        peer.plan = Bench.plan(251, SecurityLevel.NONE, Plan.Bearer.L2CAP);
        Pending<?> script = peer.central(
                "Bumble",
                23,
                (link, database) -> link.openChannel(128).map(channel -> {
                    channel.onSdu(sdu -> heard.add(hex(sdu)));
                    for (int at = 0, size = 1; at < stream.position(); at += size, size = size * 3 % 701) {
                        channel.trySend(stream.array(), at, Math.min(size, stream.position() - at))
                                .check();
                    }
                    return channel;
                }));
        Run run = peer.measureAsPeripheral(ProtocolKind.BUMBLE, null);
        script.await();
        assertEquals(new Tally(null, 39L, new Tally.Faults(0, 0, 0, 1)), run.tally());
        assertEquals(List.of("0006020127000000"), heard);
    }

    @Test
    void ourSdusBeginWithABigEndianLength() {
        peer.plan = Bench.plan(251, SecurityLevel.NONE, Plan.Bearer.L2CAP);
        peer.peripheral(Service.primary(Uuid.of16(0xFFF0)));
        peer.bench.peripheral.listenForChannels(
                128,
                ChannelOptions.defaults(),
                channel -> channel.onSdu(sdu -> {
                    heard.add(hex(sdu));
                    if (sdu.length() > 3 && sdu.u8(3) == 1) {
                        channel.trySend(bytes("0006 02" + hex(sdu).substring(6, 16)));
                    }
                }));
        peer.measureAsCentral(ProtocolKind.BUMBLE, null);
        assertEquals("000100", heard.get(0));
        assertTrue(heard.get(2).matches("00f3010001000000.{474}"), heard.get(2));
        assertEquals("", peer.failures());
    }
}

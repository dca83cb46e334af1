package dev.airocbridge.system.limits;

import static dev.airocbridge.hci.testing.ScriptedPort.LE_CONNECTED_AS_PERIPHERAL;
import static dev.airocbridge.system.limits.ScriptedPeer.READ_REQUEST;
import static dev.airocbridge.system.limits.ScriptedPeer.probe;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.hci.controller.internal.ManagedController;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.time.internal.Simulation;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** A running host, driven past each of its limits by LE peers. */
final class PeerProbes {
    private static final int ATT = 4;
    private static final int ADV_NONCONN_IND = 3;
    private static final byte[] FULL_DATA = Bytes.parseHex("1E FF" + "00".repeat(29));

    private PeerProbes() {}

    static List<Probe> all() {
        return List.of(
                probe("MTU, the peer's offer", "OK: 517$", peer -> {
                    peer.port.receive(LE_CONNECTED_AS_PERIPHERAL);
                    peer.send(ATT, "02 FF FF");
                    return peer.host.connections().get(0).mtu();
                }),
                probe("value, written", "OK: \\[13, 01 12 03 00 0D]", PeerProbes::writeLongValues),
                probe("reassembly", "OK: \\[0, 1] dropped", PeerProbes::sendLongFrames),
                probe("reassembly, longest frames", "OK: 20 dropped, 1 answered", PeerProbes::sendHugeFrames),
                probe("unsent answers", "OK: 256 held, then 0 links", PeerProbes::askWithoutTaking),
                probe("received packets", "OK: \\[0, 1] holds, 1025 heard", PeerProbes::outrunCallbacks),
                probe("data without a link", "OK: \\[968, 968, 1000]", PeerProbes::sendWithoutALink),
                probe("advertisers", "OK: 200000$", PeerProbes::hearACrowd),
                probe("advertisers, remembered", "OK: \\[4096, 0, 1, 0, 1]", PeerProbes::hearThemAgain));
    }

    /** The responses: 0x13 is Write Response, and error 0x0D is Invalid Attribute Value Length. */
    private static List<String> writeLongValues(ScriptedPeer peer) {
        peer.host.serve(Hosts.database());
        peer.port.receive(LE_CONNECTED_AS_PERIPHERAL);
        peer.send(ATT, "02 05 02");
        peer.take();
        peer.send(ATT, "12 03 00" + "00".repeat(512));
        peer.send(ATT, "12 03 00" + "00".repeat(513));
        return peer.take().stream().map(Bytes::hex).toList();
    }

    private static String sendLongFrames(ScriptedPeer peer) {
        peer.port.receive(LE_CONNECTED_AS_PERIPHERAL);
        List<Long> dropped = new ArrayList<>();
        for (int size : new int[] {1024, 1025}) {
            peer.send(ATT, "52" + "00".repeat(size - 1));
            dropped.add(peer.host.metric(AttMetric.FRAMES_DROPPED));
        }
        return dropped + " dropped";
    }

    private static String sendHugeFrames(ScriptedPeer peer) {
        peer.port.receive(LE_CONNECTED_AS_PERIPHERAL);
        IntStream.range(0, 20).forEach(i -> peer.send(ATT, new byte[0xFFFF]));
        peer.port.receive(READ_REQUEST);
        return peer.host.metric(AttMetric.FRAMES_DROPPED) + " dropped, "
                + peer.take().size() + " answered";
    }

    private static String askWithoutTaking(ScriptedPeer peer) {
        peer.port.receive(LE_CONNECTED_AS_PERIPHERAL);
        int asked = 0;
        for (; asked < 1000 && !peer.host.connections().isEmpty(); asked++) {
            peer.port.receive(READ_REQUEST);
        }
        return asked - 1 - peer.port.takeAcl().size() + " held, then "
                + peer.host.connections().size() + " links";
    }

    /** While a callback takes its time, 512 packets come; the next time, 513. */
    private static String outrunCallbacks(ScriptedPeer peer) {
        AtomicInteger heard = scan(peer);
        Simulation clock = (Simulation) peer.port.timebase();
        Duration busy = Duration.ofMillis(10);
        List<Long> holds = new ArrayList<>();
        for (int count : new int[] {512, 513}) {
            clock.occupy(((ManagedController) peer.host.controller()).loop(), busy);
            hear(peer, heard.get(), count);
            clock.sleep(busy);
            holds.add(peer.host.controller().metric(HciMetric.READER_HOLDS));
        }
        return holds + " holds, " + heard + " heard";
    }

    /** What has been dropped at once, just before 100 ms, and at 100 ms. */
    private static List<Long> sendWithoutALink(ScriptedPeer peer) {
        peer.port.queue((READ_REQUEST + " ").repeat(1000));
        List<Long> expired = new ArrayList<>();
        for (int millis : new int[] {0, 99, 1}) {
            peer.port.timebase().sleep(Duration.ofMillis(millis));
            expired.add(peer.host.controller().metric(HciMetric.ACL_EXPIRED));
        }
        return expired;
    }

    /** Kept, their results would be more than the heap. */
    private static int hearACrowd(ScriptedPeer peer) {
        AtomicInteger heard = scan(peer);
        hear(peer, 0, 200_000);
        return heard.get();
    }

    /** The reports of: as many as fit, the first again, a new one, the first again, and the one longest unheard. */
    private static List<Integer> hearThemAgain(ScriptedPeer peer) {
        AtomicInteger heard = scan(peer);
        List<Integer> reports = new ArrayList<>();
        for (int[] devices : new int[][] {{0, 4096}, {0, 1}, {4096, 1}, {0, 1}, {1, 1}}) {
            hear(peer, devices[0], devices[1]);
            reports.add(heard.getAndSet(0));
        }
        return reports;
    }

    private static AtomicInteger scan(ScriptedPeer peer) {
        AtomicInteger heard = new AtomicInteger();
        peer.host
                .scan(ScanOptions.defaults(), result -> heard.incrementAndGet())
                .await();
        return heard;
    }

    private static void hear(ScriptedPeer peer, int first, int count) {
        for (int i = first; i < first + count; i++) {
            peer.port.queue(HexFormat.of().formatHex(ScriptedPeer.advertisement(ADV_NONCONN_IND, i, FULL_DATA)));
            if (i % 100 == 0) {
                peer.port.settle();
            }
        }
        peer.port.settle();
    }
}

package dev.airocbridge.system.limits;

import static dev.airocbridge.system.limits.ScriptedPeer.probe;

import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;

/** A scanning host, given chains of extended advertising reports past each of its limits. */
final class ReportProbes {
    private static final int COMPLETE = 0x00;
    private static final int MORE_TO_COME = 0x20;
    private static final int SCANNABLE = 0x02;
    private static final int SCAN_RESPONSE = 0x08;

    /** One AD structure of 165 bytes, so that ten are the most that a set may have. */
    private static final byte[] PIECE = Bytes.parseHex("A4 FF" + " 00".repeat(163));

    private ReportProbes() {}

    static List<Probe> all() {
        return List.of(
                probe(
                        "extended report, length",
                        "OK: \\[1650, 1650 truncated, 1650 truncated, 165]",
                        ReportProbes::lengthen),
                probe("extended report, open chains", "OK: \\[165 truncated, 330]", ReportProbes::leaveOpen),
                probe("extended report, crowd", "OK: 20000$", ReportProbes::hearACrowd));
    }

    /** Chains of as many reports as fit, one more, far more, and then one. */
    private static List<String> lengthen(ScriptedPeer peer) {
        List<String> heard = scan(peer);
        for (int reports : new int[] {10, 11, 2000, 1}) {
            chain(peer, 1, 0, reports);
        }
        return heard;
    }

    /** The 65th chain cuts the first short, whose rest is then skipped. The second is still joined. */
    private static List<String> leaveOpen(ScriptedPeer peer) {
        List<String> heard = scan(peer);
        IntStream.range(0, 65).forEach(device -> report(peer, device, MORE_TO_COME));
        chain(peer, 0, 0, 1);
        chain(peer, 1, 0, 1);
        return heard;
    }

    /** All that are remembered have the most data in both parts. Then come chains that never end. */
    private static int hearACrowd(ScriptedPeer peer) {
        List<String> heard = scan(peer);
        for (int device = 0; device < 4100; device++) {
            chain(peer, device, SCANNABLE, 10);
            chain(peer, device, SCANNABLE | SCAN_RESPONSE, 10);
        }
        for (int device = 5000; device < 5000 + 11_800 + 64; device++) {
            report(peer, device, MORE_TO_COME);
            peer.port.settle();
        }
        return heard.size();
    }

    private static List<String> scan(ScriptedPeer peer) {
        List<String> heard = new ArrayList<>();
        peer.host
                .scan(
                        ScanOptions.defaults().withDuplicates(true),
                        result -> heard.add(result.advertisement().size() + (result.isTruncated() ? " truncated" : "")))
                .await();
        return heard;
    }

    private static void chain(ScriptedPeer peer, int device, int type, int reports) {
        for (int left = reports - 1; left >= 0; left--) {
            report(peer, device, type | (left > 0 ? MORE_TO_COME : COMPLETE));
            if (left % 100 == 0) {
                peer.port.settle();
            }
        }
    }

    private static void report(ScriptedPeer peer, int device, int type) {
        ByteWriter event = new ByteWriter()
                .u8(0x04)
                .u8(0x3E)
                .u8(26 + PIECE.length)
                .u8(0x0D)
                .u8(1);
        event.u16(type).u8(0).i32(device).u16(0).u8(1).u8(1).u8(0).u8(0).u8(-50).zeros(9);
        peer.port.queue(
                HexFormat.of().formatHex(event.u8(PIECE.length).bytes(PIECE).toArray()));
    }
}

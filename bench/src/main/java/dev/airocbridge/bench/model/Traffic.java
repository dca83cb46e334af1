package dev.airocbridge.bench.model;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How one ATT PDU, or one SDU of a channel, is fragmented on its way to the air.
 *
 * @param frameBytes its size with its L2CAP headers
 * @param valueBits the payload that it carries
 * @param fragments the ACL packets in which the sender's host writes it
 */
record Traffic(Link link, int frameBytes, int valueBits, List<Fragment> fragments) {
    static final int ACL_HEADER = 4;
    private static final int ATT_HEADER = 3;
    private static final int TUPLE_HEADER = 4;
    private static final int L2CAP_HEADER = 4;
    private static final int SDU_LENGTH = 2;

    /** One frame of a channel fills our controller's buffers at most this often. */
    private static final int MAX_FILLINGS = 10;

    /**
     * An ACL packet, and the payload sizes of the link layer packets that it becomes. The receiving host gets each of
     * those as an ACL packet of its own.
     *
     * @param grant the channel credits that it carries in place of data
     */
    record Fragment(int bytes, List<Integer> pieces, boolean opensFrame, boolean endsFrame, int grant) {
        /** L2CAP_FLOW_CONTROL_CREDIT_IND with its headers: Core Vol 3, Part A, 4.24. */
        private static final int CREDIT_INDICATION = 12;

        static Fragment granting(int credits) {
            return new Fragment(CREDIT_INDICATION, List.of(CREDIT_INDICATION), true, true, credits);
        }
    }

    /**
     * The traffic of a link. Our host packs notifications so that no ACL packet is nearly empty. A remote sender is
     * assumed to pack in the best possible way.
     */
    static Traffic of(Link link, Line line) {
        if (!line.isSeen()) {
            return IntStream.rangeClosed(1, valuesWithin(link, link.mtu()))
                    .mapToObj(values -> of(link, line, values))
                    .max(Comparator.comparingDouble(traffic -> traffic.kbps(traffic.airMicros())))
                    .orElseThrow();
        }
        int frame = link.mtu() + overhead(link);
        int spare = frame < line.aclSize() ? 0 : frame % line.aclSize();
        return of(link, line, valuesWithin(link, link.mtu() - spare));
    }

    static Traffic of(Link link, Line line, int values) {
        Channel channel = link.channel();
        if (channel != null) {
            int longest = line.isSeen() && line.aclCount() > 0
                    ? MAX_FILLINGS * line.aclCount() * line.aclSize() - L2CAP_HEADER
                    : channel.mps();
            List<Integer> payloads = cut(SDU_LENGTH + link.size(), Math.min(channel.mps(), longest));
            return ofFrames(link, line, payloads, link.size() * Byte.SIZE);
        }
        int pdu = values == 1 ? ATT_HEADER + link.size() : 1 + values * (TUPLE_HEADER + link.size());
        return ofPdu(link, line, pdu, values * link.size() * Byte.SIZE);
    }

    /** A Write Response or a confirmation, which is an opcode alone. */
    static Traffic answer(Link link, Line line) {
        return ofPdu(link, line, 1, 0);
    }

    private static Traffic ofPdu(Link link, Line line, int pduBytes, int valueBits) {
        return ofFrames(link, line, List.of(pduBytes + overhead(link) - L2CAP_HEADER), valueBits);
    }

    private static Traffic ofFrames(Link link, Line line, List<Integer> payloads, int valueBits) {
        List<Fragment> fragments = new ArrayList<>();
        for (int payload : payloads) {
            List<Integer> sizes = cut(L2CAP_HEADER + payload, line.aclSize());
            for (int i = 0; i < sizes.size(); i++) {
                int bytes = sizes.get(i);
                fragments.add(new Fragment(bytes, cut(bytes, link.dataLength()), i == 0, i == sizes.size() - 1, 0));
            }
        }
        return new Traffic(link, fragments.stream().mapToInt(Fragment::bytes).sum(), valueBits, fragments);
    }

    private static int valuesWithin(Link link, int pduBytes) {
        return link.packed() ? Math.max(1, (pduBytes - 1) / (TUPLE_HEADER + link.size())) : 1;
    }

    /** The size of a value whose PDU is as long as the packets that come the other way. */
    static int sizeFilling(Link link) {
        return Math.max(0, link.returnPayload() - overhead(link) - ATT_HEADER);
    }

    private static int overhead(Link link) {
        return L2CAP_HEADER + (link.eatt() ? SDU_LENGTH : 0);
    }

    private static List<Integer> cut(int bytes, int most) {
        List<Integer> pieces = new ArrayList<>();
        for (int left = bytes; left > 0; left -= most) {
            pieces.add(Math.min(left, most));
        }
        return pieces;
    }

    private IntStream pieces() {
        return fragments.stream().flatMap(fragment -> fragment.pieces.stream()).mapToInt(Integer::intValue);
    }

    /** The mean payload of the PDU's packets on the air. */
    int meanPayload() {
        return frameBytes / packets();
    }

    /** How many packets the PDU becomes on the air. */
    int packets() {
        return (int) pieces().count();
    }

    /** The PDU's time on the slower of the sender's line and the receiver's. */
    double lineMicros(Line from, Line to) {
        return Math.max(
                fragments.stream()
                        .mapToDouble(fragment -> from.packetMicros(ACL_HEADER + fragment.bytes))
                        .sum(),
                pieces().mapToDouble(piece -> to.packetMicros(ACL_HEADER + piece))
                        .sum());
    }

    /** The PDU's time on the air, with empty packets coming the other way. */
    double airMicros() {
        return pieces().map(this::exchangeMicros).sum();
    }

    int exchangeMicros(int piece) {
        return link.phy().turnMicros(piece, link.encrypted()) + link.phy().turnMicros(0, link.encrypted());
    }

    /** The goodput if one such PDU passes in this time. */
    double kbps(double micros) {
        return valueBits * 1000.0 / micros;
    }
}

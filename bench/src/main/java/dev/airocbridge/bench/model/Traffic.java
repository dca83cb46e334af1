package dev.airocbridge.bench.model;

import java.util.ArrayList;
import java.util.List;

/**
 * How one ATT PDU is cut up on its way to the air.
 *
 * @param frameBytes its size with the L2CAP header
 * @param valueBits the payload that it carries
 * @param fragments its ACL packets
 */
record Traffic(Link link, int frameBytes, int valueBits, List<Fragment> fragments) {
    private static final int ATT_HEADER = 3;
    private static final int TUPLE_HEADER = 4;
    private static final int L2CAP_HEADER = 4;
    private static final int SDU_LENGTH = 2;
    private static final int ACL_HEADER = 4;
    private static final int COMPLETED_PACKETS_EVENT = 7;

    /** An ACL packet: its time on the UART, and that of each exchange on the air. */
    record Fragment(double uartMicros, List<Integer> exchangeMicros) {}

    /** The most values that one PDU can hold. */
    static int mostValues(Link link) {
        return link.packed() ? Math.max(1, (link.mtu() - 1) / (TUPLE_HEADER + link.size())) : 1;
    }

    static Traffic of(Link link, Line line, int values) {
        int pdu = values == 1 ? ATT_HEADER + link.size() : 1 + values * (TUPLE_HEADER + link.size());
        int frame = pdu + L2CAP_HEADER + (link.eatt() ? SDU_LENGTH : 0);
        boolean bothWays = link.returnPayload() > 0;
        List<Fragment> fragments = new ArrayList<>();
        for (int size : cut(frame, line.aclSize())) {
            // With data both ways, the credits for one direction share a wire with the data of the other.
            double uart =
                    line.packetMicros(ACL_HEADER + size) + (bothWays ? line.packetMicros(COMPLETED_PACKETS_EVENT) : 0);
            List<Integer> exchanges = cut(size, link.dataLength()).stream()
                    .map(payload -> link.phy().exchangeMicros(payload, link.returnPayload(), link.encrypted()))
                    .toList();
            fragments.add(new Fragment(uart, exchanges));
        }
        return new Traffic(link, frame, values * link.size() * 8, fragments);
    }

    private static List<Integer> cut(int bytes, int most) {
        List<Integer> pieces = new ArrayList<>();
        for (int left = bytes; left > 0; left -= most) {
            pieces.add(Math.min(left, most));
        }
        return pieces;
    }

    /** The data in each of its packets on the air. */
    int meanPayload() {
        return frameBytes
                / fragments.stream()
                        .mapToInt(fragment -> fragment.exchangeMicros().size())
                        .sum();
    }

    double uartMicros() {
        return fragments.stream().mapToDouble(Fragment::uartMicros).sum();
    }

    double airMicros() {
        return fragments.stream()
                .flatMap(fragment -> fragment.exchangeMicros().stream())
                .mapToInt(Integer::intValue)
                .sum();
    }

    /** The goodput if one such PDU passes in this time. */
    double kbps(double micros) {
        return valueBits * 1000.0 / micros;
    }
}

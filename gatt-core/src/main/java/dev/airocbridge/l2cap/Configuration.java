package dev.airocbridge.l2cap;

import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;

/** The options of a peer's Configuration Request, which may come in parts, Core Vol 3, Part A, 5. */
final class Configuration {
    static final int DEFAULT_MTU = 672;
    static final int SUCCESS = 0x0000;

    private static final int UNACCEPTABLE_PARAMETERS = 0x0001;
    private static final int UNKNOWN_OPTIONS = 0x0003;
    private static final int MTU = 0x01;
    private static final int FLUSH_TIMEOUT = 0x02;
    private static final int QUALITY_OF_SERVICE = 0x03;
    private static final int RETRANSMISSION_AND_FLOW_CONTROL = 0x04;
    private static final int FRAME_CHECK_SEQUENCE = 0x05;
    private static final int HINT = 0x80;
    private static final int BASIC_MODE = 0;
    private static final int BEST_EFFORT = 1;
    private static final int MODE_OPTION_SIZE = 9;
    /** The most bytes of options in a response, so that it fits the smallest signalling MTU. */
    private static final int ROOM = 38;

    private final Map<Integer, byte[]> unacceptable = new TreeMap<>();
    private final Map<Integer, byte[]> unknown = new TreeMap<>();
    private OptionalInt mtu = OptionalInt.empty();

    /** The response's result and options, and the peer's MTU if that is a success. */
    @SuppressWarnings("ArrayRecordComponent")
    record Verdict(int result, byte[] options, int mtu) {}

    static byte[] mtuOption(int mtu) {
        return option(MTU, new ByteWriter().u16(mtu).toArray());
    }

    void add(ByteReader options) {
        while (options.remaining() > 0) {
            int type = options.u8();
            byte[] value = options.bytes(options.u8());
            ByteReader in = new ByteReader(value);
            switch (type & ~HINT) {
                case MTU -> mtu = OptionalInt.of(in.u16());
                case FLUSH_TIMEOUT, FRAME_CHECK_SEQUENCE -> {} // neither matters to us in basic mode
                case QUALITY_OF_SERVICE -> {
                    if (in.skip(1).u8() > BEST_EFFORT) {
                        value[1] = BEST_EFFORT;
                        unacceptable.put(QUALITY_OF_SERVICE, value);
                    }
                }
                case RETRANSMISSION_AND_FLOW_CONTROL -> {
                    if (in.u8() != BASIC_MODE) {
                        unacceptable.put(RETRANSMISSION_AND_FLOW_CONTROL, new byte[MODE_OPTION_SIZE]);
                    }
                }
                default -> {
                    if ((type & HINT) == 0) {
                        unknown.put(type, value);
                    }
                }
            }
        }
    }

    /** Decides on the response. An MTU that the request does not name keeps its last value. */
    Verdict judge(int lastMtu, int leastMtu) {
        int proposed = mtu.orElse(lastMtu);
        if (proposed < leastMtu) {
            unacceptable.put(MTU, new ByteWriter().u16(leastMtu).toArray());
        }
        if (!unknown.isEmpty()) {
            return new Verdict(UNKNOWN_OPTIONS, encode(unknown), lastMtu);
        }
        return unacceptable.isEmpty()
                ? new Verdict(SUCCESS, mtuOption(proposed), proposed)
                : new Verdict(UNACCEPTABLE_PARAMETERS, encode(unacceptable), lastMtu);
    }

    private static byte[] encode(Map<Integer, byte[]> options) {
        ByteWriter out = new ByteWriter();
        options.forEach((type, value) -> {
            byte[] option = option(type, value);
            if (out.size() + option.length <= ROOM) {
                out.bytes(option);
            }
        });
        return out.toArray();
    }

    private static byte[] option(int type, byte[] value) {
        return new ByteWriter().u8(type).u8(value.length).bytes(value).toArray();
    }
}

package dev.airocbridge.system.fuzz;

import dev.airocbridge.hci.util.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One change to the traffic that reaches a host. Any bytes are a valid list of edits.
 *
 * <pre>
 * skip(1) kind(1) a(1) b(1) data(b bytes, if the kind takes any)
 * </pre>
 *
 * @param skip how many packets pass first; with 0, it meets the same packet as the edit before
 */
record Edit(int skip, Kind kind, int a, int b, byte[] data) {
    private static final int HEADER = 4;

    enum Kind {
        /** Byte {@code a} becomes {@code b}. */
        SET,
        /** Byte {@code a} grows by {@code b}, a signed number. */
        ADD,
        /** Both bytes at {@code a} become {@code b}, which gives 0x0000 and 0xFFFF. */
        SET_PAIR,
        TRUNCATE,
        /** Grows by up to 1020 bytes of {@code b}. */
        PAD,
        /** The data goes in at {@code a}. */
        INSERT,
        /** The data takes the packet's place. */
        REPLACE,
        /** The data arrives first, as a packet of its own. */
        INJECT,
        /** The data arrives first, one layer down, with no length or checksum put right. */
        INJECT_RAW,
        /** The packet from {@code a} packets ago arrives again, up to 16 times. */
        REPEAT,
        DROP,
        /** Nothing arrives for {@code a} quarters of a second. */
        STALL,
        /** The other host disconnects. */
        DISCONNECT;

        boolean takesData() {
            return this == INSERT || this == REPLACE || this == INJECT || this == INJECT_RAW;
        }
    }

    static List<Edit> parse(byte[] input, int from) {
        List<Edit> edits = new ArrayList<>();
        int at = from;
        while (at + HEADER <= input.length) {
            int first = input[at] & 0xFF;
            Kind kind = Kind.values()[(input[at + 1] & 0xFF) % Kind.values().length];
            int b = input[at + 3] & 0xFF;
            int end = Math.min(input.length, at + HEADER + (kind.takesData() ? b : 0));
            int skip = first < 0xC0 ? first & 0x07 : first & 0x3F; // mostly short, or few edits would be reached
            edits.add(new Edit(skip, kind, input[at + 2] & 0xFF, b, Arrays.copyOfRange(input, at + HEADER, end)));
            at = end;
        }
        return edits;
    }

    /** The skip is at most 63. */
    void writeTo(ByteWriter out) {
        out.u8(0xC0 | skip).u8(kind.ordinal()).u8(a);
        if (kind.takesData()) {
            out.u8(data.length).bytes(data);
        } else {
            out.u8(b);
        }
    }

    /** The payload after this edit, if it is one of those that change a payload. */
    byte[] apply(byte[] payload) {
        int at = a % Math.max(1, payload.length);
        byte[] changed = Arrays.copyOf(payload, Math.max(1, payload.length));
        switch (kind) {
            case SET -> changed[at] = (byte) b;
            case ADD -> changed[at] += (byte) b;
            case SET_PAIR -> Arrays.fill(changed, at, Math.min(changed.length, at + 2), (byte) b);
            case TRUNCATE -> changed = Arrays.copyOf(payload, at);
            case PAD -> {
                changed = Arrays.copyOf(payload, payload.length + (a < 0x80 ? a & 0x1F : 4 * a));
                Arrays.fill(changed, payload.length, changed.length, (byte) b);
            }
            case INSERT ->
                changed = new ByteWriter()
                        .bytes(payload, 0, at)
                        .bytes(data)
                        .bytes(payload, at, payload.length - at)
                        .toArray();
            case REPLACE -> changed = data;
            default -> changed = payload;
        }
        return changed;
    }
}

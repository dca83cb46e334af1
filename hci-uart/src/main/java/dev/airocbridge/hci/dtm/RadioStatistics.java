package dev.airocbridge.hci.dtm;

import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.util.ByteReader;
import java.util.Optional;

/** One report of an AIROC radio receiver test, with the counters as the chip gives them. Immutable. */
public record RadioStatistics(
        long syncTimeouts,
        long headerErrors,
        long packets,
        long goodPackets,
        long crcErrors,
        long bits,
        long goodBits,
        long badBits) {
    private static final int SUBCODE = 0x07;
    private static final int SIZE = 33;

    /** The share of bits that were wrong, from 0 to 1; not a number if there were none. */
    public double bitErrorRate() {
        return (double) badBits / bits;
    }

    static Optional<RadioStatistics> of(Event event) {
        ByteReader in = new ByteReader(event.parameters());
        if (event.code() != Event.VENDOR || in.remaining() < SIZE || in.u8() != SUBCODE) {
            return Optional.empty();
        }
        return Optional.of(new RadioStatistics(u32(in), u32(in), u32(in), u32(in), u32(in), u32(in), u32(in), u32(in)));
    }

    private static long u32(ByteReader in) {
        return Integer.toUnsignedLong(in.i32());
    }
}

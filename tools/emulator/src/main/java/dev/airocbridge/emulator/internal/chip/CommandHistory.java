package dev.airocbridge.emulator.internal.chip;

import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** The opcodes of the latest commands. Two bytes each, so that filling it does not look like a leak in a long run. */
final class CommandHistory {
    private static final int MOST_REMEMBERED = 20_000;

    private char[] ring = new char[64];
    private long count;

    void add(int opcode) {
        if (count == ring.length && count < MOST_REMEMBERED) {
            ring = Arrays.copyOf(ring, Math.min(2 * ring.length, MOST_REMEMBERED));
        }
        ring[(int) (count++ % ring.length)] = (char) opcode;
    }

    /** The remembered opcodes, oldest first. */
    List<Integer> opcodes() {
        return LongStream.range(Math.max(0, count - ring.length), count)
                .mapToObj(n -> (int) ring[(int) (n % ring.length)])
                .toList();
    }
}

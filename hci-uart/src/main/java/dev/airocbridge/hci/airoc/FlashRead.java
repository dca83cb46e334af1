package dev.airocbridge.hci.airoc;

import dev.airocbridge.hci.airoc.internal.FlashPlan;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.util.Require;
import java.util.OptionalInt;
import java.util.OptionalLong;

/** Which part of a chip's flash to copy, and the minidriver that reads it. Immutable. */
public final class FlashRead {
    /** The longest copy. As Intel HEX it still fits in a file that {@link HexImage} reads. */
    private static final int LONGEST = 4 << 20;

    private static final long END = 1L << Integer.SIZE;

    private final HexImage minidriver;
    private final OptionalLong from;
    private final OptionalInt length;

    private FlashRead(HexImage minidriver, OptionalLong from, OptionalInt length) {
        Require.that(
                from.orElse(0) >= 0 && from.orElse(0) <= END - length.orElse(1), "the range must lie within 32 bits");
        this.minidriver = minidriver;
        this.from = from;
        this.length = length;
    }

    /**
     * A job that copies all of the flash.
     *
     * @throws BadFileException if the file is no minidriver
     */
    public static FlashRead of(HexImage minidriver) {
        FlashPlan.checkMinidriver(minidriver);
        return new FlashRead(minidriver, OptionalLong.empty(), OptionalInt.empty());
    }

    /** Starts at this address, instead of the flash's first. */
    public FlashRead withFrom(long address) {
        return new FlashRead(minidriver, OptionalLong.of(address), length);
    }

    /** Copies so many bytes, at most 4 MiB, instead of all up to the flash's end. */
    public FlashRead withLength(int bytes) {
        return new FlashRead(minidriver, from, OptionalInt.of(Require.inRange("the length", bytes, 1, LONGEST)));
    }

    public HexImage minidriver() {
        return minidriver;
    }

    public OptionalLong from() {
        return from;
    }

    public OptionalInt length() {
        return length;
    }
}

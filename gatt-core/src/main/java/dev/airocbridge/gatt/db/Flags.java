package dev.airocbridge.gatt.db;

import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/** Converts between a bit field and a set of flags. */
final class Flags {
    private Flags() {}

    static <E extends Enum<E> & Flag> Set<E> fromBits(Class<E> type, int bits) {
        EnumSet<E> flags = EnumSet.allOf(type);
        flags.removeIf(flag -> !flag.isIn(bits));
        return Collections.unmodifiableSet(flags);
    }

    static int toBits(Collection<? extends Flag> flags) {
        int bits = 0;
        for (Flag flag : flags) {
            bits |= flag.bit();
        }
        return bits;
    }
}

package dev.airocbridge.gatt.db;

import java.util.Collection;
import java.util.Set;

/** The bits of the Characteristic Extended Properties descriptor, Core Vol 3, Part G, 3.3.3.1. */
public enum ExtendedProperty implements Flag {
    RELIABLE_WRITE(0x01),
    WRITABLE_AUXILIARIES(0x02);

    private final int bit;

    ExtendedProperty(int bit) {
        this.bit = bit;
    }

    /** Unknown bits are ignored. */
    public static Set<ExtendedProperty> fromBits(int bits) {
        return Flag.fromBits(ExtendedProperty.class, bits);
    }

    public static int toBits(Collection<ExtendedProperty> flags) {
        return Flag.toBits(flags);
    }

    /** The mask of this flag. */
    @Override
    public int bit() {
        return bit;
    }

    @Override
    public boolean isIn(int bits) {
        return (bits & bit) != 0;
    }
}

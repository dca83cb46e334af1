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

    /** The properties that are set in these bits. Unknown bits are ignored. */
    public static Set<ExtendedProperty> fromBits(int bits) {
        return Flags.fromBits(ExtendedProperty.class, bits);
    }

    public static int toBits(Collection<ExtendedProperty> flags) {
        return Flags.toBits(flags);
    }

    @Override
    public int bit() {
        return bit;
    }
}

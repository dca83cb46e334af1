package dev.airocbridge.gatt.db;

import java.util.Collection;
import java.util.Set;

/** What a characteristic tells clients that it can do, Core Vol 3, Part G, 3.3.1.1. */
public enum Property implements Flag {
    BROADCAST(0x01),
    READ(0x02),
    WRITE_WITHOUT_RESPONSE(0x04),
    WRITE(0x08),
    NOTIFY(0x10),
    INDICATE(0x20),
    AUTHENTICATED_SIGNED_WRITES(0x40),
    EXTENDED_PROPERTIES(0x80);

    private final int bit;

    Property(int bit) {
        this.bit = bit;
    }

    /** The properties that are set in these bits. Unknown bits are ignored. */
    public static Set<Property> fromBits(int bits) {
        return Flags.fromBits(Property.class, bits);
    }

    public static int toBits(Collection<Property> flags) {
        return Flags.toBits(flags);
    }

    @Override
    public int bit() {
        return bit;
    }
}

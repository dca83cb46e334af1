package dev.airocbridge.gatt.db;

import java.util.Collection;
import java.util.Set;

/** The bits of Client Supported Features, Core Vol 3, Part G, 7.2. */
public enum ClientFeature implements Flag {
    ROBUST_CACHING(0x01),
    EATT(0x02),
    MULTIPLE_HANDLE_VALUE_NOTIFICATIONS(0x04);

    private final int bit;

    ClientFeature(int bit) {
        this.bit = bit;
    }

    /** The features that are set in these bits. Unknown bits are ignored. */
    public static Set<ClientFeature> fromBits(int bits) {
        return Flags.fromBits(ClientFeature.class, bits);
    }

    public static int toBits(Collection<ClientFeature> flags) {
        return Flags.toBits(flags);
    }

    @Override
    public int bit() {
        return bit;
    }
}

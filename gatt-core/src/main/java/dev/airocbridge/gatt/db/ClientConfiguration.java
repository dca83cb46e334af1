package dev.airocbridge.gatt.db;

import java.util.Collection;
import java.util.Set;

/** The bits of the Client Characteristic Configuration descriptor, Core Vol 3, Part G, 3.3.3.3. */
public enum ClientConfiguration implements Flag {
    NOTIFICATION(0x01),
    INDICATION(0x02);

    private final int bit;

    ClientConfiguration(int bit) {
        this.bit = bit;
    }

    /** The flags that are set in these bits. Unknown bits are ignored. */
    public static Set<ClientConfiguration> fromBits(int bits) {
        return Flags.fromBits(ClientConfiguration.class, bits);
    }

    public static int toBits(Collection<ClientConfiguration> flags) {
        return Flags.toBits(flags);
    }

    @Override
    public int bit() {
        return bit;
    }
}

package dev.airocbridge.gatt.db;

import java.util.Collection;
import java.util.Set;

/** What the server lets clients do to an attribute, with the names and values of AIROC's GATTDB_PERM bits. */
public enum Permission implements Flag {
    /** A hint that is kept but has no effect, as on AIROC. */
    VARIABLE_LENGTH(0x01),
    READABLE(0x02),
    WRITE_CMD(0x04),
    WRITE_REQ(0x08),
    /** Reading, if allowed, and notifying need an encrypted link. {@link Protection} can ask for more. */
    AUTH_READABLE(0x10),
    /** Allows Prepare Write Requests, which long and reliable writes need. */
    RELIABLE_WRITE(0x20),
    /** Writing, if allowed, needs an encrypted link or a signature. {@link Protection} can ask for more. */
    AUTH_WRITABLE(0x40);

    static final int ANY_WRITE = 0x04 | 0x08 | 0x20 | 0x40;

    private final int bit;

    Permission(int bit) {
        this.bit = bit;
    }

    /** The permissions that are set in these bits. Unknown bits are ignored. */
    public static Set<Permission> fromBits(int bits) {
        return Flags.fromBits(Permission.class, bits);
    }

    public static int toBits(Collection<Permission> flags) {
        return Flags.toBits(flags);
    }

    @Override
    public int bit() {
        return bit;
    }
}

package dev.airocbridge.security.internal.crypto;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.Key;
import java.util.random.RandomGenerator;

/** Resolvable private addresses, Core Vol 6, Part B, 1.3.2.2. */
public final class PrivateAddresses {
    private static final int RANDOM_BITS = 0x3FFFFF;
    private static final int RESOLVABLE = 0x400000;

    private PrivateAddresses() {}

    public static Address generate(Key irk, RandomGenerator random) {
        int prand = RESOLVABLE | random.nextInt(1, RANDOM_BITS); // neither all zeros nor all ones
        return new Address((long) prand << 24 | Toolbox.ah(irk.toWire(), prand), Address.Type.RANDOM);
    }

    public static boolean resolves(Key irk, Address address) {
        return address.isResolvablePrivate()
                && Toolbox.ah(irk.toWire(), (int) (address.value() >>> 24)) == (address.value() & 0xFFFFFF);
    }

    /** Whether the address is public or static, and so can name a device for good. */
    public static boolean isIdentity(Address address) {
        return address.type() == Address.Type.PUBLIC || address.value() >>> 46 == 3;
    }
}

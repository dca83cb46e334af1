package dev.airocbridge.hci.airoc.internal;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.LocalVersion;
import java.util.Optional;
import java.util.Set;

/** Device addresses that a chip has when nobody gave it one. */
public final class DefaultAddresses {
    private static final Set<Long> UNSET = Set.of(0L, 0xFFFF_FFFF_FFFFL);

    private static final Set<Long> ROM = Set.of(
            0x0020_7002_A000L,
            0x2070_02A0_0000L,
            0x2076_A000_5679L,
            0x4324_B300_0000L,
            0x4330_B100_0000L,
            0x4334_B000_0000L,
            0x4334_1B00_1FACL,
            0x4343_A012_1FACL,
            0x4345_C000_1FACL,
            0x4345_C500_1FACL,
            0xAAAA_AAAA_AAAAL,
            0x5556_0A0A_7693L,
            0x2082_9B0A_7693L);

    /** An SDK build spells the chip's name in the first seven digits and makes up the other five. */
    private static final Set<Long> SDK_PREFIXES =
            Set.of(0x20819A0L, 0x20819A1L, 0x20820A1L, 0x20735B1L, 0x20835B1L, 0x20721B2L, 0x20719B0L, 0x20736A1L);

    private DefaultAddresses() {}

    /** Whether other boards may have this very address. */
    private static boolean isShared(Address address) {
        return UNSET.contains(address.value()) || ROM.contains(address.value());
    }

    public static Optional<String> warning(LocalVersion version, Address address) {
        if (!version.isAiroc()) {
            return Optional.empty();
        }

        if (isShared(address)) {
            String what = UNSET.contains(address.value()) ? " is unset" : " is the chip's default";
            return Optional.of("the address " + address + what + ", so other boards may have it too. Give --address."
                    + " In Java: ControllerOptions.withAddress.");
        }
        if (SDK_PREFIXES.contains(address.value() >>> 20)) {
            return Optional.of(
                    "the address " + address + " is an SDK default: fine on a bench, but not an assigned address.");
        }
        return Optional.empty();
    }
}

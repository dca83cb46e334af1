package dev.airocbridge.emulator.internal.radio;

/**
 * What a chip's radio can do.
 *
 * @param leAclCount 0 if LE shares the BR/EDR buffers
 */
public record Capabilities(
        int version,
        int manufacturer,
        int subversion,
        int leAclSize,
        int leAclCount,
        int aclSize,
        int aclCount,
        boolean le2M,
        boolean leCoded,
        int maxLinks,
        boolean paced) {

    /** Encryption, parameter requests, extended reject, peripheral feature exchange, ping and data length. */
    private static final long BASIC_LE_FEATURES = 0x3F;

    long leFeatures() {
        return BASIC_LE_FEATURES | (le2M ? 1 << 8 : 0) | (leCoded ? 1 << 11 : 0);
    }

    int phyMask() {
        return Phy.MASK_1M | (le2M ? Phy.MASK_2M : 0) | (leCoded ? Phy.MASK_CODED : 0);
    }

    int longestPacketMicros() {
        return leCoded ? 17040 : 2120;
    }
}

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
        Features features,
        int maxLinks,
        boolean paced) {

    private static final long EXTENDED_SCANNER_FILTER_POLICIES = 1 << 7;

    public Capabilities withVersion(int newVersion, int newManufacturer) {
        return new Capabilities(
                newVersion,
                newManufacturer,
                subversion,
                leAclSize,
                leAclCount,
                aclSize,
                aclCount,
                le2M,
                leCoded,
                features,
                maxLinks,
                paced);
    }

    long leFeatures() {
        return features.le() | (le2M ? 1 << 8 : 0) | (leCoded ? 1 << 11 : 0);
    }

    /** The highest Scanning_Filter_Policy that it takes. */
    public int highestScanPolicy() {
        return (features.le() & EXTENDED_SCANNER_FILTER_POLICIES) != 0 ? 3 : 1;
    }

    public int phyMask() {
        return Phy.MASK_1M | (le2M ? Phy.MASK_2M : 0) | (leCoded ? Phy.MASK_CODED : 0);
    }

    int longestPacketMicros() {
        return leCoded ? 17040 : 2120;
    }
}

package dev.airocbridge.gap;

/**
 * The PHYs in force on a link. Immutable.
 *
 * @param tx the one on which we send
 * @param rx the one on which we receive
 */
public record PhyPair(Phy tx, Phy rx) {
    /** The PHYs with which a link starts, unless extended advertising on another PHY made it. */
    public static final PhyPair INITIAL = new PhyPair(Phy.LE_1M, Phy.LE_1M);
}

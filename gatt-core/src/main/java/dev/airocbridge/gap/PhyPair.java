package dev.airocbridge.gap;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The PHYs in force on a link. Immutable.
 *
 * @param tx the one on which we send
 * @param rx the one on which we receive
 */
public record PhyPair(Phy tx, Phy rx) {
    /** The PHYs with which a link starts, unless extended advertising on another PHY made it. */
    public static final PhyPair INITIAL = new PhyPair(Phy.LE_1M, Phy.LE_1M);

    // Written out, since the JVM takes some 25 ms at start-up to generate the first of a record's own.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof PhyPair that && tx == that.tx && rx == that.rx;
    }

    @Override
    public int hashCode() {
        return Objects.hash(tx, rx);
    }
}

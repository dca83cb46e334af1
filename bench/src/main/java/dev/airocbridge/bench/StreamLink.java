package dev.airocbridge.bench;

import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.hci.util.Require;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * The PHY and data length that a {@link TputStream} requests on each link. An empty setting is left to the central.
 * Immutable.
 *
 * @param phy for both directions
 * @param coding the preferred coding, for the Coded PHY only
 * @param dataLength the longest link layer payload that we send, 27 to 251 bytes
 */
public record StreamLink(Optional<Phy> phy, Optional<Phy.Coding> coding, OptionalInt dataLength) {
    /** The fastest link: the 2M PHY and 251-byte packets. Few centrals ask for these by themselves. */
    public static final StreamLink DEFAULT =
            new StreamLink(Optional.of(Phy.LE_2M), Optional.empty(), OptionalInt.of(DataLength.MAX_OCTETS));

    public StreamLink {
        Require.that(coding.isEmpty() || phy.equals(Optional.of(Phy.LE_CODED)), "only the Coded PHY has a coding");
        dataLength.ifPresent(
                octets -> Require.inRange("the data length", octets, DataLength.MIN_OCTETS, DataLength.MAX_OCTETS));
    }
}

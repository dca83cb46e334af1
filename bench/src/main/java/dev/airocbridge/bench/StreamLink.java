package dev.airocbridge.bench;

import dev.airocbridge.bench.model.Radio;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.hci.util.Require;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What a {@link TputStream} asks of each link. What is empty is left to the central. Immutable.
 *
 * @param phy an LE PHY
 * @param dataLength the longest link layer payload that we send, 27 to 251 bytes
 */
public record StreamLink(Optional<Radio> phy, OptionalInt dataLength) {
    /** The fastest link. Few centrals ask for it by themselves. */
    public static final StreamLink DEFAULT =
            new StreamLink(Optional.of(Radio.LE_2M), OptionalInt.of(DataLength.MAX_OCTETS));

    public StreamLink {
        Require.that(phy.map(Radio::isLe).orElse(true), "the PHY must be one of LE's");
        dataLength.ifPresent(
                octets -> Require.inRange("the data length", octets, DataLength.MIN_OCTETS, DataLength.MAX_OCTETS));
    }
}

package dev.airocbridge.cli.gatt;

import dev.airocbridge.cli.common.Job;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.PhyPair;
import dev.airocbridge.host.Connection;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A PHY as people type it, with the coding if they chose one. */
public record PhyRequest(Phy phy, Phy.@Nullable Coding coding) {
    public static final List<String> NAMES = List.of("1m", "2m", "coded", "coded-s2", "coded-s8");

    /** Parses a PHY. {@code name} is the option or argument that it was given for, for the error message. */
    public static PhyRequest parse(String name, String text) {
        return switch (text.strip().toLowerCase(Locale.ROOT).replace('_', '-').replaceFirst("^le-", "")) {
            case "1m" -> new PhyRequest(Phy.LE_1M, null);
            case "2m" -> new PhyRequest(Phy.LE_2M, null);
            case "coded" -> new PhyRequest(Phy.LE_CODED, null);
            case "coded-s2", "s2" -> new PhyRequest(Phy.LE_CODED, Phy.Coding.S2);
            case "coded-s8", "s8" -> new PhyRequest(Phy.LE_CODED, Phy.Coding.S8);
            default ->
                throw new IllegalArgumentException(
                        name + " must be one of " + String.join(", ", NAMES) + "; not '" + text + "'");
        };
    }

    /** Requests the PHY. Returns the PHYs then in force, and warns if the peer chose otherwise. */
    public PhyPair apply(Connection connection, Job job) {
        PhyPair result = (coding == null ? connection.updatePhy(phy) : connection.updatePhy(coding)).await();
        if (!result.equals(new PhyPair(phy, phy))) {
            job.warn("the " + phy.label() + " PHY was not agreed: the link sends on "
                    + result.tx().label() + " and receives on " + result.rx().label());
        }
        return result;
    }
}

package dev.airocbridge.cli.peer;

import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.host.BleHost;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The PHYs on which the commands scan: those that the user names, and otherwise all that the chip has. */
public record ScanPhys(@Nullable Phy only) {
    public static final ScanPhys ALL = new ScanPhys(null);

    /** Parses the value of {@code --phy}, which is null if that was not given. */
    public static ScanPhys parse(@Nullable String text) {
        if (text == null) {
            return ALL;
        }
        return switch (text.strip().toLowerCase(Locale.ROOT)) {
            case "1m" -> new ScanPhys(Phy.LE_1M);
            case "coded" -> new ScanPhys(Phy.LE_CODED);
            default ->
                throw new IllegalArgumentException("--phy must be 1m or coded; not '" + Text.printable(text)
                        + "'. Advertising with its data on 2M is found on 1m.");
        };
    }

    /** The default options, on these PHYs. */
    public ScanOptions optionsFor(BleHost host) {
        ScanOptions options = ScanOptions.defaults();
        return only == null ? options.withEveryPhyOf(host.controller().info()) : options.withPhys(Set.of(only));
    }
}

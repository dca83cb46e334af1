package dev.airocbridge.cli.gatt;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.host.BleHost;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** What one advertising set sends, as people type it: legacy PDUs, or extended ones on a PHY. */
public record AdvertisingKind(@Nullable Phy phy) {
    public static final AdvertisingKind LEGACY = new AdvertisingKind(null);

    /** {@code name} is the option that the text was given for, for the error message. */
    public static AdvertisingKind parse(String name, String text) {
        return switch (text.strip().toLowerCase(Locale.ROOT)) {
            case "legacy" -> LEGACY;
            case "1m" -> new AdvertisingKind(Phy.LE_1M);
            case "2m" -> new AdvertisingKind(Phy.LE_2M);
            case "coded" -> new AdvertisingKind(Phy.LE_CODED);
            default ->
                throw new IllegalArgumentException(
                        name + " must be legacy, 1m, 2m or coded; not '" + Text.printable(text) + "'");
        };
    }

    /** @param dbm null leaves the power to the chip */
    public Advertising.Builder applyTo(Advertising.Builder builder, int set, @Nullable Integer dbm) {
        if (phy != null) {
            builder.phy(phy);
        }
        if (dbm != null) {
            builder.radioPower(dbm);
        }
        return builder.set(set);
    }

    /** A line about a set that is on the air, unless it is the only kind that every chip has. */
    public static Optional<String> describe(Advertising advertising, BleHost host) {
        if (!advertising.isExtended()
                && advertising.set() == 0
                && advertising.radioPower().isEmpty()) {
            return Optional.empty();
        }
        OptionalInt power = host.advertisingPower(advertising.set());
        return Optional.of("set " + advertising.set() + ": "
                + (advertising.isExtended()
                        ? "extended, on " + advertising.phy().label()
                        : "legacy")
                + (power.isPresent() ? ", at " + power.getAsInt() + " dBm" : ""));
    }
}

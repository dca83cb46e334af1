package dev.airocbridge.bench.protocol;

import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.hci.util.Require;
import java.util.Locale;

/**
 * How fast a paced source sends.
 *
 * @param inKbps whether the amount is goodput, as opposed to values a second
 */
public record Rate(double amount, boolean inKbps) {
    private static final String KBPS = "kbps";

    public Rate {
        Require.that(amount >= 0.1 && amount <= 100_000, "the rate must be from 0.1 to 100000, not " + amount);
    }

    /** Reads "50" as values a second, and "200kbps" as goodput. */
    public static Rate parse(String text) {
        boolean inKbps = text.toLowerCase(Locale.ROOT).endsWith(KBPS);
        String number =
                text.substring(0, text.length() - (inKbps ? KBPS.length() : 0)).strip();
        Require.that(
                number.matches("\\d+(\\.\\d+)?"),
                "a rate is values a second, such as 50, or goodput, such as 200kbps; not '" + text + "'");
        return new Rate(Double.parseDouble(number), inKbps);
    }

    /** The time from one value of this size to the next. */
    public long periodNanos(int size) {
        return Math.round(inKbps ? 8e6 * size / amount : 1e9 / amount);
    }

    @Override
    public String toString() {
        return Figures.plain(amount) + (inKbps ? " kbps" : "/s");
    }
}

package dev.airocbridge.bench.model;

import java.math.BigDecimal;
import java.util.Locale;

/** Writes numbers the same way in every locale and every report. */
public final class Figures {
    private Figures() {}

    /** Formats a number without trailing zeros, as a user would type it: 50, 7.5. */
    public static String plain(double value) {
        return Double.isFinite(value)
                ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
                : String.valueOf(value);
    }

    public static String fixed(double value, int decimals) {
        return String.format(Locale.ROOT, "%." + decimals + "f", value);
    }

    public static String kbps(double value) {
        return Double.isFinite(value) ? fixed(value, 1) + " kbps" : "no limit";
    }

    public static String millis(double value) {
        return fixed(value, value < 10 ? 2 : 1) + " ms";
    }

    public static String times(long count) {
        return count == 1 ? "once" : count + " times";
    }

    public static String percent(double share) {
        return fixed(100 * share, 0) + "%";
    }
}

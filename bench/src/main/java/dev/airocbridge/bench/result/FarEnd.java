package dev.airocbridge.bench.result;

import dev.airocbridge.bench.model.Figures;
import org.jspecify.annotations.Nullable;

/**
 * What the other end of a run reported through its protocol. Its figures cover the whole run, warm-up included.
 *
 * @param text the report in words, or why there is none
 * @param kbps null if it gave no figure
 * @param tally null unless it counted what arrived
 * @param failed whether a report that the protocol demands was missing or wrong
 */
public record FarEnd(
        String text, @Nullable Double kbps, @Nullable Tally tally, boolean failed) {
    public static FarEnd none(String why) {
        return new FarEnd("no figure: " + why, null, null, false);
    }

    public static FarEnd failure(String what) {
        return new FarEnd(what, null, null, true);
    }

    public static FarEnd figure(double kbps, String how) {
        return new FarEnd(Figures.kbps(kbps) + ", " + how, kbps, null, false);
    }

    public FarEnd with(Tally counted) {
        return new FarEnd(text, kbps, counted, failed);
    }

    /** The reports of two links as one. */
    public FarEnd plus(FarEnd other) {
        return new FarEnd(
                text + "; " + other.text,
                kbps == null || other.kbps == null ? null : Double.valueOf(kbps + other.kbps),
                null,
                failed || other.failed);
    }
}

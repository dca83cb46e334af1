package dev.airocbridge.hci.dtm;

import dev.airocbridge.hci.util.Require;

/**
 * A continuous signal from an AIROC chip. Immutable.
 *
 * @param megahertz 2402 to 2480
 * @param content what modulates it
 * @param modulation how, unless it is unmodulated
 * @param power how strong it is
 */
public record Carrier(int megahertz, Content content, Modulation modulation, TxPower power) {
    /** What modulates a carrier. */
    public enum Content {
        UNMODULATED(0),
        PRBS9(1),
        PRBS15(2),
        ZEROS(3),
        ONES(4),
        INCREMENTING(5);

        final int code;

        Content(int code) {
            this.code = code;
        }
    }

    /** Basic rate, the two enhanced data rates, and LE. */
    public enum Modulation {
        GFSK(0),
        QPSK(1),
        PSK8(2),
        LE(3);

        final int code;

        Modulation(int code) {
            this.code = code;
        }
    }

    public Carrier {
        checkMegahertz(megahertz);
    }

    static int checkMegahertz(int megahertz) {
        return Require.inRange("the frequency in MHz", megahertz, 2402, 2480);
    }
}

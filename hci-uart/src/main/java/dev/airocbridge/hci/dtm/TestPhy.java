package dev.airocbridge.hci.dtm;

/** The PHYs of Direct Test Mode, Core Vol 6, Part F. */
public enum TestPhy {
    LE_1M(1),
    LE_2M(2),
    LE_CODED_S8(3),
    LE_CODED_S2(4);

    private final int code;

    TestPhy(int code) {
        this.code = code;
    }

    int transmitterCode() {
        return code;
    }

    /** The PHY's code for a receiver test. A receiver on the Coded PHY takes either coding. */
    int receiverCode() {
        return Math.min(code, LE_CODED_S8.code);
    }

    /** The time on air of a test packet, from preamble to CRC. */
    int packetMicros(int length) {
        return switch (this) {
            case LE_1M -> 8 * (10 + length);
            case LE_2M -> 4 * (11 + length);
            case LE_CODED_S8 -> 376 + 8 * (8 * (length + 5) + 3);
            case LE_CODED_S2 -> 376 + 2 * (8 * (length + 5) + 3);
        };
    }
}

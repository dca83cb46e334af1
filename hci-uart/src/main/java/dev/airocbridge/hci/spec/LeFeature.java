package dev.airocbridge.hci.spec;

/** Link layer features, Core Vol 6, Part B, 4.6. Later releases may add constants. */
public enum LeFeature {
    ENCRYPTION(0),
    CONNECTION_PARAMETERS_REQUEST(1),
    EXTENDED_REJECT_INDICATION(2),
    PERIPHERAL_INITIATED_FEATURES_EXCHANGE(3),
    PING(4),
    DATA_PACKET_LENGTH_EXTENSION(5),
    LL_PRIVACY(6),
    EXTENDED_SCANNING_FILTER_POLICIES(7),
    LE_2M_PHY(8),
    LE_CODED_PHY(11),
    EXTENDED_ADVERTISING(12),
    PERIODIC_ADVERTISING(13),
    CHANNEL_SELECTION_ALGORITHM_2(14);

    private final int bit;

    LeFeature(int bit) {
        this.bit = bit;
    }

    /** Whether this feature's bit is set in a local or remote feature mask. */
    public boolean isIn(long features) {
        return (features >>> bit & 1) != 0;
    }
}

package dev.airocbridge.bench.model;

import java.util.Locale;

/** A physical layer and its packet times: Core Vol 6, Part B, 2.1 and 2.2, and Vol 2, Part B, 6.7. */
public enum Radio {
    LE_1M("1M"),
    LE_2M("2M"),
    CODED_S2("coded-s2"),
    CODED_S8("coded-s8"),
    BASIC_RATE("BR", 27, 183, 339),
    EDR_2M("EDR-2M", 54, 367, 679),
    EDR_3M("EDR-3M", 83, 552, 1021);

    private static final int INTER_FRAME_SPACE_US = 150;
    private static final int MIC_BYTES = 4;
    private static final int SLOT_US = 625;

    private final String label;
    private final int oneSlot;
    private final int threeSlots;
    private final int fiveSlots;

    Radio(String label) {
        this(label, 0, 0, 0);
    }

    Radio(String label, int oneSlot, int threeSlots, int fiveSlots) {
        this.label = label;
        this.oneSlot = oneSlot;
        this.threeSlots = threeSlots;
        this.fiveSlots = fiveSlots;
    }

    /** Reads the name of an LE PHY as people type it. */
    public static Radio parse(String text) {
        return switch (text.toLowerCase(Locale.ROOT).replaceAll("^le|[-_= ]", "")) {
            case "1m", "1" -> LE_1M;
            case "2m", "2" -> LE_2M;
            case "codeds2", "s2" -> CODED_S2;
            case "codeds8", "s8", "coded" -> CODED_S8;
            default -> throw new IllegalArgumentException("the PHYs are 1M, 2M, coded-s2 and coded-s8, not " + text);
        };
    }

    public boolean isLe() {
        return fiveSlots == 0;
    }

    /** The most data in one packet on the air. */
    public int maxPayload() {
        return isLe() ? 251 : fiveSlots;
    }

    /** The most data that an LE packet can hold in this time. */
    public int payloadWithin(int micros, boolean encrypted) {
        int payload = maxPayload();
        while (payload > 0 && packetMicros(payload, encrypted) > micros) {
            payload--;
        }
        return payload;
    }

    /** One packet's time on the air; on BR/EDR, that of its whole slots. */
    int packetMicros(int payload, boolean encrypted) {
        int n = payload + (encrypted && payload > 0 && isLe() ? MIC_BYTES : 0);
        return switch (this) {
            case LE_1M -> 8 * (n + 10);
            case LE_2M -> 4 * (n + 11);
            case CODED_S2 -> 376 + 2 * (8 * (n + 5) + 3);
            case CODED_S8 -> 376 + 8 * (8 * (n + 5) + 3);
            case BASIC_RATE, EDR_2M, EDR_3M -> SLOT_US * (n <= oneSlot ? 1 : n <= threeSlots ? 3 : 5);
        };
    }

    /** The time from the start of one side's packet to the start of the other's. */
    int turnMicros(int payload, boolean encrypted) {
        return packetMicros(payload, encrypted) + (isLe() ? INTER_FRAME_SPACE_US : 0);
    }

    @Override
    public String toString() {
        return label;
    }
}

package dev.airocbridge.gap;

/** An LE physical layer, Core Vol 6, Part A. */
public enum Phy {
    LE_1M(1, "1M"),
    LE_2M(2, "2M"),
    LE_CODED(3, "Coded");

    /** How many symbols carry one bit on the Coded PHY. */
    public enum Coding {
        /** Two symbols for each bit: 500 kbit/s. */
        S2,
        /** Eight symbols for each bit: 125 kbit/s, with the longest range. */
        S8
    }

    private final int code;
    private final String label;

    Phy(int code, String label) {
        this.code = code;
        this.label = label;
    }

    /** The PHY's number in HCI events. */
    public int code() {
        return code;
    }

    /** The PHY's short name: {@code 1M}, {@code 2M} or {@code Coded}. */
    public String label() {
        return label;
    }
}

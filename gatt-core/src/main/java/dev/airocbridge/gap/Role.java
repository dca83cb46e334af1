package dev.airocbridge.gap;

/** Our side's role on a link. */
public enum Role {
    /** The side that made the connection. */
    CENTRAL(0),
    /** The side that accepted it. */
    PERIPHERAL(1);

    private final int code;

    Role(int code) {
        this.code = code;
    }

    /** The value in HCI, and of AIROC's {@code HCI_ROLE_} constant. */
    public int code() {
        return code;
    }
}

package dev.airocbridge.gap;

/** The radio that carries a link. */
public enum Transport {
    BR_EDR(1),
    LE(2);

    private final int code;

    Transport(int code) {
        this.code = code;
    }

    /** The value of AIROC's {@code BT_TRANSPORT_} constant. */
    public int code() {
        return code;
    }
}

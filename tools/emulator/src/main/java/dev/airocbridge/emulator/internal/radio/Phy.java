package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.line.Timeline;

/** The LE PHYs and their packet times, Core Vol 6, Part B, 2.1 and 2.2. */
public enum Phy {
    LE_1M(1),
    LE_2M(2),
    CODED_S8(3),
    CODED_S2(3);

    static final long INTER_FRAME_SPACE = 150 * Timeline.MICROSECOND;
    public static final int MASK_1M = 1;
    static final int MASK_2M = 2;
    public static final int MASK_CODED = 4;

    public final int code;

    Phy(int code) {
        this.code = code;
    }

    public int mask() {
        return 1 << (code - 1);
    }

    /** The air time of a packet in microseconds. The payload includes any MIC. */
    int micros(int payload) {
        return switch (this) {
            case LE_1M -> 8 * (10 + payload);
            case LE_2M -> 4 * (11 + payload);
            case CODED_S2 -> 376 + 2 * (8 * (payload + 5) + 3);
            case CODED_S8 -> 376 + 8 * (8 * (payload + 5) + 3);
        };
    }

    /** The longest payload that fits in that time. */
    int payloadWithin(int micros) {
        return (micros - micros(0)) / (micros(1) - micros(0));
    }
}

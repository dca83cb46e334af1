package dev.airocbridge.hci.dtm;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Require;

/**
 * The BR/EDR packets of an AIROC radio test. Transmitter and receiver must agree on them. Immutable.
 *
 * @param type the packet type
 * @param length the payload's bytes, up to what the type holds
 * @param pattern the payload's bits
 */
public record RadioPackets(Type type, int length, Pattern pattern) {
    /** The ACL packet types, Core Vol 2, Part B, 6.5.4; {@code EDR2_DH1} is 2-DH1. */
    public enum Type {
        DM1(3, false, 17),
        DH1(4, false, 27),
        DM3(10, false, 121),
        DH3(11, false, 183),
        DM5(14, false, 224),
        DH5(15, false, 339),
        EDR2_DH1(4, true, 54),
        EDR2_DH3(10, true, 367),
        EDR2_DH5(14, true, 679),
        EDR3_DH1(8, true, 83),
        EDR3_DH3(11, true, 552),
        EDR3_DH5(15, true, 1021);

        private final int code;
        private final boolean enhanced;
        private final int maxLength;

        Type(int code, boolean enhanced, int maxLength) {
            this.code = code;
            this.enhanced = enhanced;
            this.maxLength = maxLength;
        }

        public int maxLength() {
            return maxLength;
        }
    }

    /** The payloads of a radio test. */
    public enum Pattern {
        ZEROS(1),
        ONES(2),
        REPEATED_10101010(3),
        PRBS9(4),
        REPEATED_11110000(9);

        private final int code;

        Pattern(int code) {
            this.code = code;
        }
    }

    public RadioPackets {
        Require.inRange("the length of a " + type + " payload", length, 0, type.maxLength);
    }

    ByteWriter writeTo(ByteWriter out) {
        return out.u8(pattern.code).u8(type.enhanced ? 0 : 1).u8(type.code).u16(length);
    }
}

package dev.airocbridge.gatt.db;

import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Require;

/**
 * The value of a Characteristic Presentation Format descriptor, Core Vol 3, Part G, 3.3.3.5. Immutable.
 *
 * @param exponent an integer value is to be multiplied by ten to this power
 * @param unit an assigned number, such as 0x27AD for percent or 0x2700 for none
 * @param namespace who defines the description; 1 is the Bluetooth SIG
 */
public record PresentationFormat(Format format, int exponent, int unit, int namespace, int description) {
    /** How a value is encoded. */
    public enum Format {
        RESERVED(0x00),
        BOOLEAN(0x01),
        UINT2(0x02),
        UINT4(0x03),
        UINT8(0x04),
        UINT12(0x05),
        UINT16(0x06),
        UINT24(0x07),
        UINT32(0x08),
        UINT48(0x09),
        UINT64(0x0A),
        UINT128(0x0B),
        SINT8(0x0C),
        SINT12(0x0D),
        SINT16(0x0E),
        SINT24(0x0F),
        SINT32(0x10),
        SINT48(0x11),
        SINT64(0x12),
        SINT128(0x13),
        FLOAT32(0x14),
        FLOAT64(0x15),
        SFLOAT(0x16),
        FLOAT(0x17),
        DUINT16(0x18),
        UTF8S(0x19),
        UTF16S(0x1A),
        STRUCT(0x1B);

        private final int code;

        Format(int code) {
            this.code = code;
        }

        /** The format with this code, or {@link #RESERVED} for an unknown one. */
        public static Format of(int code) {
            for (Format format : values()) {
                if (format.code == code) {
                    return format;
                }
            }
            return RESERVED;
        }

        public int code() {
            return code;
        }
    }

    public PresentationFormat {
        Require.inRange("the exponent", exponent, -128, 127);
        Require.inRange("the unit", unit, 0, 0xFFFF);
        Require.inRange("the namespace", namespace, 0, 0xFF);
        Require.inRange("the description", description, 0, 0xFFFF);
    }

    public static PresentationFormat of(Format format, int exponent, int unit) {
        return new PresentationFormat(format, exponent, unit, 1, 0);
    }

    /** Decodes a descriptor's seven bytes. */
    public static PresentationFormat fromBytes(byte[] value) {
        Require.that(value.length == 7, "a presentation format has 7 bytes, not " + value.length);
        ByteReader in = new ByteReader(value);
        return new PresentationFormat(Format.of(in.u8()), (byte) in.u8(), in.u16(), in.u8(), in.u16());
    }

    public byte[] toBytes() {
        return new ByteWriter()
                .u8(format.code())
                .u8(exponent)
                .u16(unit)
                .u8(namespace)
                .u16(description)
                .toArray();
    }
}

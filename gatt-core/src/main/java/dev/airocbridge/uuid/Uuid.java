package dev.airocbridge.uuid;

import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import java.util.Arrays;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A Bluetooth UUID, Core Vol 3, Part B, 2.5.1. A 16-bit UUID equals its 128-bit form. Immutable; arrays are copied.
 *
 * @param value all 128 bits
 */
public record Uuid(UUID value) {
    /** The size of a 16-bit UUID on the air, in bytes. */
    public static final int SHORT_SIZE = 2;

    /** The size of a 128-bit UUID on the air, in bytes. */
    public static final int FULL_SIZE = 16;

    private static final long BASE_HIGH = 0x0000_0000_0000_1000L;
    private static final long BASE_LOW = 0x8000_0080_5F9B_34FBL;
    private static final long SHORT_BITS = 0x0000_FFFF_0000_0000L;

    public static Uuid of16(int number) {
        return widen(Require.inRange("a 16-bit UUID", number, 0, 0xFFFF));
    }

    /**
     * Parses 4, 8 or 32 hex digits, most significant first, with any usual separator or none.
     *
     * @throws IllegalArgumentException if the text is no UUID
     */
    public static Uuid parse(String text) {
        try {
            return fromWire(Bytes.reversed(Bytes.parseHex(text.strip().replaceAll("^\\{(.*)}$", "$1"))));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("'" + Text.printable(text) + "' is not a UUID: " + e.getMessage(), e);
        }
    }

    /** From 2, 4 or 16 bytes, least significant first. */
    public static Uuid fromWire(byte[] bytes) {
        return switch (bytes.length) {
            case 2, 4 -> widen(Bytes.i32(Arrays.copyOf(bytes, 4), 0));
            case 16 -> new Uuid(new UUID(Bytes.i64(bytes, 8), Bytes.i64(bytes, 0)));
            default -> throw new IllegalArgumentException("a UUID has 2, 4 or 16 bytes, not " + bytes.length);
        };
    }

    private static Uuid widen(int number) {
        return new Uuid(new UUID(BASE_HIGH | (long) number << 32, BASE_LOW));
    }

    public boolean is16Bit() {
        return value.getLeastSignificantBits() == BASE_LOW
                && (value.getMostSignificantBits() & ~SHORT_BITS) == BASE_HIGH;
    }

    /** The 16-bit number, or 0 for a UUID that has none. */
    public int shortValue() {
        return is16Bit() ? (int) (value.getMostSignificantBits() >>> 32) : 0;
    }

    /** The shortest form that ATT allows: 2 or 16 bytes, least significant first. */
    public byte[] toWire() {
        byte[] bytes = new byte[FULL_SIZE];
        Bytes.put64(bytes, 0, value.getLeastSignificantBits());
        Bytes.put64(bytes, 8, value.getMostSignificantBits());
        return is16Bit() ? Arrays.copyOfRange(bytes, 12, 12 + SHORT_SIZE) : bytes;
    }

    /** Four hex digits for a 16-bit UUID, otherwise the usual 36 characters. */
    @Override
    public String toString() {
        return is16Bit() ? String.format("%04x", shortValue()) : value.toString();
    }

    // Written out, since the JVM takes some 25 ms at start-up to generate the first of a record's own.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Uuid that && Objects.equals(value, that.value);
    }

    @Override
    public int hashCode() {
        return Objects.hashCode(value);
    }
}

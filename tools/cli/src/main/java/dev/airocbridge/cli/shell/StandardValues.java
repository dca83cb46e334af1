package dev.airocbridge.cli.shell;

import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.uuid.Uuid;
import dev.airocbridge.uuid.UuidNames;
import java.math.BigDecimal;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Puts the values of common characteristics and descriptors into words, as the GATT Specification Supplement has them. */
final class StandardValues {
    private StandardValues() {}

    /**
     * A value with its handle and name, such as {@code 0x0022 Battery Level: 64 (100 %)}. The type is null if it is not
     * known.
     */
    static String line(int handle, @Nullable Uuid type, byte[] value) {
        return label(handle, type) + ": " + (type == null ? GattText.show(value) : show(type, value));
    }

    static String label(int handle, @Nullable Uuid type) {
        return GattText.hex16(handle)
                + Optional.ofNullable(type)
                        .flatMap(UuidNames::of)
                        .map(name -> " " + name)
                        .orElse("");
    }

    /** Hex, and then the meaning if the value has the standard's form. */
    static String show(Uuid type, byte[] value) {
        ByteBuffer in = ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN);
        String meaning;
        try {
            meaning = meaning(type.shortValue(), in);
        } catch (BufferUnderflowException tooShort) {
            meaning = "";
        }
        return meaning.isEmpty() || in.hasRemaining()
                ? GattText.show(value)
                : GattText.hex(value) + "  (" + meaning + ")";
    }

    private static String meaning(int type, ByteBuffer in) {
        return switch (type) {
            case 0x2902 -> choice(u16(in), "off", "notifications", "indications", "notifications and indications");
            case 0x2A04 ->
                "interval " + preferred(u16(in), 125) + " to " + preferred(u16(in), 125) + " ms, latency " + u16(in)
                        + ", timeout " + preferred(u16(in), 1000) + " ms";
            case 0x2A05 -> GattText.hex16(u16(in)) + " to " + GattText.hex16(u16(in));
            case 0x2A06 -> choice(u8(in), "no alert", "mild alert", "high alert");
            case 0x2A07 -> in.get() + " dBm";
            case 0x2A08 ->
                String.format(
                        Locale.ROOT, "%04d-%02d-%02d %02d:%02d:%02d", u16(in), u8(in), u8(in), u8(in), u8(in), u8(in));
            case 0x2A19 -> known(u8(in), level -> level <= 100, 0, " %");
            case 0x2A1C, 0x2A1E -> rest(in, temperature(u8(in), in.getInt()));
            case 0x2A21 -> u16(in) + " s";
            case 0x2A37 -> rest(in, ((u8(in) & 1) == 0 ? u8(in) : u16(in)) + " bpm");
            case 0x2A38 -> choice(u8(in), "other", "chest", "wrist", "finger", "hand", "ear lobe", "foot");
            case 0x2A4E -> choice(u8(in), "boot protocol", "report protocol");
            case 0x2A50 ->
                choice(u8(in), "", "Bluetooth ", "USB ") + "vendor " + GattText.hex16(u16(in)) + ", product "
                        + GattText.hex16(u16(in)) + ", version " + GattText.hex16(u16(in));
            case 0x2A6D -> scaled(Integer.toUnsignedLong(in.getInt()), 1) + " Pa";
            case 0x2A6E -> known(in.getShort(), degrees -> degrees != Short.MIN_VALUE, 2, " C");
            case 0x2A6F -> known(u16(in), humidity -> humidity <= 10_000, 2, " %");
            default -> "";
        };
    }

    /**
     * Decodes an IEEE 11073 FLOAT: a 24-bit mantissa and a power of ten. The five outermost mantissas are NaN, infinity
     * and the like.
     */
    private static String temperature(int flags, int number) {
        int mantissa = number << 8 >> 8;
        return known(mantissa, any -> Math.abs(any) < 0x7FFFFE, -(number >> 24), (flags & 1) == 0 ? " C" : " F");
    }

    /** Skips a measurement's optional fields, which are shown only in hex, and returns the meaning. */
    private static String rest(ByteBuffer in, String meaning) {
        in.position(in.limit());
        return meaning;
    }

    /** A preferred connection parameter in milliseconds, given its unit in hundredths of one. */
    private static String preferred(int units, long unit) {
        return units == 0xFFFF ? "any" : scaled(units * unit, 2);
    }

    private static String known(int number, IntPredicate valid, int decimals, String unit) {
        return valid.test(number) ? scaled(number, decimals) + unit : "";
    }

    private static String scaled(long number, int decimals) {
        return BigDecimal.valueOf(number, decimals).stripTrailingZeros().toPlainString();
    }

    private static String choice(int number, String... names) {
        return number < names.length ? names[number] : "";
    }

    private static int u8(ByteBuffer in) {
        return Byte.toUnsignedInt(in.get());
    }

    private static int u16(ByteBuffer in) {
        return Short.toUnsignedInt(in.getShort());
    }
}

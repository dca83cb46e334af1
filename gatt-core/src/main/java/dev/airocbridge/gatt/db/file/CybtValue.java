package dev.airocbridge.gatt.db.file;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.uuid.Uuid;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Joins the fields of one Configurator attribute into its first value. */
final class CybtValue {
    private static final int MAX_BYTES = 0xFFFF;
    private static final Pattern INTEGER = Pattern.compile("f_(?:([us])int([1-9]\\d{0,2})(_array)?|([1-9]\\d?)bit)");

    /** The widths of the entries of standard bit fields, which the file leaves out. Those not listed have one bit. */
    private static final Map<Integer, List<Integer>> BIT_WIDTHS = Map.of(
            0x2900, List.of(),
            0x2902, List.of(),
            0x2903, List.of(),
            0x2A1C, List.of(),
            0x2A2B, List.of(),
            0x2A37, List.of(1, 2),
            0x2A42, List.of(),
            0x2A4A, List.of(),
            0x2B29, List.of(),
            0x2B3A, List.of());

    private final Draft draft;
    private final Uuid type;
    private final boolean guessedCharset;
    private final ByteWriter out = new ByteWriter();

    /** The bits of a byte that is not yet full. */
    private int partial;

    private int partialBits;

    CybtValue(Draft draft, Uuid type, boolean guessedCharset) {
        this.draft = draft;
        this.type = type;
        this.guessedCharset = guessedCharset;
    }

    /** A length property; 0 if it is absent. */
    static int length(Element property) {
        return number(property, property.value(), 16, false).intValue();
    }

    byte[] join(List<Element> fields) {
        for (Element field : fields) {
            add(field);
            if (out.size() > MAX_BYTES) {
                throw field.place().fault("the value is longer than " + MAX_BYTES + " bytes");
            }
        }
        align();
        return out.toArray();
    }

    private void add(Element field) {
        Element settings = field.child("FieldProperties");
        Element format = settings.property("Format");
        Element chosen = settings.property("EnumValue");
        Element value = chosen.value().isEmpty() ? settings.property("Value") : chosen;
        Element length = settings.property("ByteLength");
        String name = format.value().toLowerCase(Locale.ROOT);
        Matcher integer = INTEGER.matcher(name.equals("f_nibble") ? "f_4bit" : name);
        if (integer.matches()) {
            int bits = Integer.parseInt(integer.group(integer.group(2) == null ? 4 : 2));
            boolean signed = "s".equals(integer.group(1));
            List<Element> flags = field.all("BitField", "Property");
            if (integer.group(3) != null) {
                padded(array(value, bits, signed), length);
            } else {
                if (bits % 8 != 0) {
                    draft.warn(format.place(), "fields that are not whole bytes are packed, the first one lowest");
                }
                put(flags.isEmpty() ? number(value, value.value(), bits, signed) : flags(flags, bits), bits);
            }
            return;
        }
        align();
        switch (name) {
            case "f_boolean" -> out.u8(value.isTrue() ? 1 : 0);
            case "f_float32" -> out.i32(Float.floatToIntBits(decimal(value).floatValue()));
            case "f_float64" -> out.i64(Double.doubleToLongBits(decimal(value).doubleValue()));
            case "f_sfloat" -> medicalFloat(value, 12, 4);
            case "f_float" -> medicalFloat(value, 24, 8);
            case "f_gatt_uuid" -> put(number(value, value.value(), 16, false), 16);
            case "f_utf8s" -> padded(text(value, StandardCharsets.UTF_8), length);
            case "f_utf16s" -> padded(text(value, StandardCharsets.UTF_16LE), length);
            case "f_struct", "f_variable", "f_reg_cert_data_list" -> padded(array(value, 8, false), length);
            default -> throw format.place().fault("unknown field format " + Place.quote(format.value()));
        }
    }

    private byte[] text(Element value, Charset charset) {
        String text = value.attribute("value");
        if (guessedCharset && text.chars().anyMatch(c -> c > 0x7F)) {
            draft.warn(value.place(), Source.GUESS);
        }
        return text.getBytes(charset);
    }

    private void padded(byte[] bytes, Element property) {
        int length = length(property);
        if (bytes.length > length && !property.value().isEmpty()) {
            draft.warn(
                    property.place(),
                    "the value has " + bytes.length + " bytes, more than its ByteLength; all are kept");
        }
        align();
        out.bytes(Arrays.copyOf(bytes, Math.max(length, bytes.length)));
    }

    /**
     * Parses an array field. Bytes are hex with or without {@code 0x}; wider items are decimal unless they have
     * {@code 0x}.
     */
    private byte[] array(Element value, int bits, boolean signed) {
        CybtValue items = new CybtValue(draft, type, guessedCharset);
        for (String item : value.value().split("[\\s:,;]+", -1)) {
            if (bits == 8 && !signed && item.length() > 4) {
                items.out.bytes(value.place().blame(() -> Bytes.parseHex(item)));
            } else if (!item.isEmpty()) {
                boolean bareHex = bits == 8 && !signed && item.matches("\\p{XDigit}+");
                items.put(number(value, bareHex ? "0x" + item : item, bits, signed), bits);
            }
        }
        return items.join(List.of());
    }

    private BigInteger flags(List<Element> entries, int bits) {
        List<Integer> widths = BIT_WIDTHS.getOrDefault(type.shortValue(), List.of());
        BigInteger all = BigInteger.ZERO;
        int shift = 0;
        for (int i = 0; i < entries.size(); i++) {
            Element entry = entries.get(i);
            BigInteger flag = number(entry, entry.value(), bits, false);
            if (flag.signum() != 0 && !BIT_WIDTHS.containsKey(type.shortValue())) {
                draft.warn(entries.get(0).place(), "the file does not say how wide these flags are; check the value");
            }
            all = all.or(flag.shiftLeft(shift));
            shift += Math.max(i < widths.size() ? widths.get(i) : 1, flag.bitLength());
            if (all.bitLength() > bits) {
                throw entry.place().fault("this flag lies outside the " + bits + " bits of its field");
            }
        }
        return all;
    }

    /**
     * Writes an IEEE 11073 FLOAT or SFLOAT: a signed mantissa, then a signed power of ten. The extreme mantissas are
     * reserved for NaN and infinity.
     */
    private void medicalFloat(Element value, int mantissaBits, int exponentBits) {
        BigDecimal number = decimal(value);
        BigInteger largest = BigInteger.valueOf((1L << (mantissaBits - 1)) - 3);
        if (number.unscaledValue().abs().compareTo(largest) > 0) {
            number = number.stripTrailingZeros();
        }
        BigInteger exponent = BigInteger.valueOf(-(long) number.scale());
        if (number.unscaledValue().abs().compareTo(largest) > 0 || exponent.bitLength() >= exponentBits) {
            throw value.place().fault(Place.quote(value.value()) + " has too many digits for its format");
        }
        put(number.unscaledValue(), mantissaBits);
        put(exponent, exponentBits);
    }

    private static BigDecimal decimal(Element value) {
        if (!value.value().matches("([+-]?(\\d{1,40}\\.?\\d{0,40}|\\.\\d{1,40})([eE][+-]?\\d{1,3})?)?")) {
            throw value.place().fault(Place.quote(value.value()) + " is not a number such as 36.5");
        }
        return value.value().isEmpty() ? BigDecimal.ZERO : new BigDecimal(value.value());
    }

    private static BigInteger number(Element property, String text, int bits, boolean signed) {
        if (text.isEmpty()) {
            return BigInteger.ZERO;
        }
        boolean hex = text.matches("0[xX]\\p{XDigit}{1,64}");
        if (!hex && !text.matches("[+-]?\\d{1,64}")) {
            throw property.place().fault(Place.quote(text) + " is not a whole number in decimal or 0x hex");
        }
        BigInteger number = hex ? new BigInteger(text.substring(2), 16) : new BigInteger(text);
        if (number.bitLength() > (signed && !hex ? bits - 1 : bits) || (number.signum() < 0 && !signed)) {
            throw property.place()
                    .fault(text + " does not fit in " + bits + (signed ? " signed" : " unsigned") + " bits");
        }
        return number;
    }

    private void put(BigInteger number, int bits) {
        for (int bit = 0; bit < bits; bit++) {
            partial |= (number.testBit(bit) ? 1 : 0) << partialBits;
            if (++partialBits == 8) {
                align();
            }
        }
    }

    private void align() {
        if (partialBits > 0) {
            out.u8(partial);
            partial = 0;
            partialBits = 0;
        }
    }
}

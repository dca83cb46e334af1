package dev.airocbridge.cli.common;

import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.uuid.Uuid;
import dev.airocbridge.uuid.UuidNames;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Handles, UUIDs and values, as people type and read them. */
public final class GattText {
    private GattText() {}

    /**
     * Parses an attribute handle. It is always hex, as in every tool's output: {@code 2a}, {@code 0x002A} or
     * {@code 00:2A}.
     */
    public static final class Handle implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            String digits = text.strip().replaceFirst("^0[xX]", "").replaceFirst("(?<=^..)[-: ](?=..$)", "");
            if (!digits.matches("0*\\p{XDigit}{1,4}") || digits.matches("0+")) {
                throw new TypeConversionException("'" + text + "' is not a handle: that is hex, from 0x0001 to 0xFFFF");
            }
            return Integer.parseInt(digits, 16);
        }
    }

    public static final class UuidOrName implements ITypeConverter<Uuid> {
        @Override
        public Uuid convert(String text) throws Exception {
            List<Uuid> named = UuidNames.all().entrySet().stream()
                    .filter(entry -> entry.getValue().equalsIgnoreCase(text.strip()))
                    .map(Map.Entry::getKey)
                    .toList();
            return named.size() == 1
                    ? named.get(0)
                    : Converters.explained(Uuid::parse).convert(text);
        }
    }

    /** Bytes in hex, with any usual separator or none. */
    public static byte[] parseHex(String text) {
        return Bytes.parseHex(text);
    }

    public static String hex(byte[] value) {
        return HexFormat.of().formatHex(value);
    }

    public static String hex16(int number) {
        return String.format(Locale.ROOT, "0x%04X", number);
    }

    public static String asText(byte[] value) {
        return Text.printable(new String(value, StandardCharsets.UTF_8));
    }

    /** Hex, followed by the text if the value looks like some. */
    public static String show(byte[] value) {
        if (value.length == 0) {
            return "(empty)";
        }
        try {
            String text = StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(value))
                    .toString();
            return value.length > 2 && Text.printable(text).equals(text)
                    ? hex(value) + "  \"" + text + "\""
                    : hex(value);
        } catch (CharacterCodingException notText) {
            return hex(value);
        }
    }
}

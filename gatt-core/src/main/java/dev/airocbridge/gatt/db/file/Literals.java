package dev.airocbridge.gatt.db.file;

import dev.airocbridge.hci.util.ByteWriter;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The values of C's number, character and string literals. Text becomes UTF-8. */
final class Literals {
    private static final Pattern PIECE =
            Pattern.compile("\\\\(?:([0-7]{1,3})|x(\\p{XDigit}{1,2})|u(\\p{XDigit}{4})|(.))|[^\\\\]+", Pattern.DOTALL);

    private Literals() {}

    static long number(Token token) {
        String digits = token.text().toLowerCase(Locale.ROOT).replaceFirst("[ul]{1,3}$", "");
        int radix = digits.startsWith("0x") ? 16 : digits.startsWith("0b") ? 2 : digits.startsWith("0") ? 8 : 10;
        try {
            return Long.parseUnsignedLong(radix == 16 || radix == 2 ? digits.substring(2) : digits, radix);
        } catch (NumberFormatException e) {
            throw token.place().fault(Place.quote(token.text()) + " is not a whole number");
        }
    }

    static long character(Token token) {
        byte[] bytes = bytes(token);
        if (bytes.length != 1) {
            throw token.place().fault("the character " + token.text() + " is not one byte");
        }
        return bytes[0] & 0xFF;
    }

    /** The bytes between the literal's quotes, with escapes decoded. */
    static byte[] bytes(Token token) {
        ByteWriter out = new ByteWriter();
        Matcher piece = PIECE.matcher(token.text().substring(1, token.text().length() - 1));
        while (piece.find()) {
            if (piece.group(1) != null) {
                out.u8(Integer.parseInt(piece.group(1), 8) & 0xFF);
            } else if (piece.group(2) != null) {
                out.u8(Integer.parseInt(piece.group(2), 16));
            } else {
                out.bytes(text(piece).getBytes(StandardCharsets.UTF_8));
            }
        }
        return out.toArray();
    }

    private static String text(Matcher piece) {
        if (piece.group(3) != null) {
            return Character.toString(Integer.parseInt(piece.group(3), 16));
        } else if (piece.group(4) == null) {
            return piece.group();
        }
        int control = "abtnvfr".indexOf(piece.group(4)); // codes 7 to 13
        return control < 0 ? piece.group(4) : Character.toString(7 + control);
    }
}

package dev.airocbridge.hci.boards;

import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** A board's settings, each with the check that brings a value, as people type it, to its plain form. */
enum Key {
    PORT,
    TRANSPORT,
    INIT_BAUD,
    BAUD,
    NO_FLOW_CONTROL,
    NO_DTR,
    NO_RTS,
    PARITY,
    H5_WINDOW,
    H5_NO_CRC,
    H5_XON_XOFF,
    FIRMWARE,
    BOOT_TIMEOUT,
    ADDRESS,
    RESET_COMMAND,
    RESET_DTR,
    RESET_TIMEOUT;

    private static final int MOST_SHOWN = 60;

    /**
     * Finds a key by its name, given in any case, with {@code _} or a space for {@code -}, and with the dashes of an
     * option.
     */
    static Key named(String name) {
        String plain = name.toLowerCase(Locale.ROOT).replaceFirst("^--", "").replaceAll("[_ ]", "-");
        return Arrays.stream(values())
                .filter(key -> key.toString().equals(plain))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        quoted(name) + " is not a setting of a board. Choose from: " + labels(Key.class) + "."));
    }

    String checked(String value) {
        try {
            return switch (this) {
                case PORT, FIRMWARE, RESET_COMMAND -> text(value);
                case TRANSPORT -> label(choice(TransportKind.class, value));
                case INIT_BAUD, BAUD -> baud(value);
                case NO_FLOW_CONTROL, NO_DTR, NO_RTS, H5_NO_CRC, H5_XON_XOFF, RESET_DTR -> flag(value);
                case PARITY -> label(choice(LineSettings.Parity.class, value));
                case H5_WINDOW -> String.valueOf(new H5Settings(whole(value), true, false).window());
                case BOOT_TIMEOUT -> duration(value);
                case ADDRESS -> Address.parse(value).toString();
                case RESET_TIMEOUT -> resetTimeout(value);
            };
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(this + " cannot be " + quoted(value) + ": " + e.getMessage(), e);
        }
    }

    static String quoted(String text) {
        return "'" + Text.printable(text.length() > MOST_SHOWN ? text.substring(0, MOST_SHOWN) + "..." : text) + "'";
    }

    static <E extends Enum<E>> E choice(Class<E> type, String text) {
        return Arrays.stream(type.getEnumConstants())
                .filter(constant -> label(constant).equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("choose from " + labels(type)));
    }

    static Duration seconds(String plain) {
        return Duration.ofMillis(Math.round(Double.parseDouble(plain) * 1000));
    }

    private static String text(String text) {
        Require.that(!text.isBlank(), "it is empty");
        return text;
    }

    /** A switch that stands alone is on, as on the command line. */
    private static String flag(String text) {
        String word = text.toLowerCase(Locale.ROOT);
        boolean on = List.of("", "true", "yes", "on", "1").contains(word);
        Require.that(on || List.of("false", "no", "off", "0").contains(word), "it must be true or false");
        return String.valueOf(on);
    }

    private static String baud(String text) {
        return String.valueOf(LineSettings.DEFAULT.withBaud(whole(text)).baud());
    }

    /** Parses a whole number that may have thousands separators. No setting is a list or a decimal of that form. */
    private static int whole(String text) {
        String digits = text.matches("\\d{1,3}([,._'\\h]\\d{3}){1,2}") ? text.replaceAll("\\D", "") : text;
        Require.that(digits.matches("-?\\d{1,9}"), "it must be a whole number of up to nine digits");
        return Integer.parseInt(digits);
    }

    private static String duration(String text) {
        Require.that(
                text.matches("\\d*\\.?\\d+([eE]\\d+)?") && !seconds(text).isZero(),
                "it must be a number of seconds more than 0, such as 5 or 0.5");
        return text;
    }

    private static String resetTimeout(String text) {
        BoardReset.command("not run", seconds(duration(text)), Path.of("")); // checks the range
        return text;
    }

    private static String label(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static String labels(Class<? extends Enum<?>> type) {
        return Arrays.stream(type.getEnumConstants()).map(Key::label).collect(Collectors.joining(", "));
    }

    @Override
    public String toString() {
        return label(this);
    }
}

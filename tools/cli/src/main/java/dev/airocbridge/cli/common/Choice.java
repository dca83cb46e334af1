package dev.airocbridge.cli.common;

import dev.airocbridge.hci.util.Text;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** Enum constants as people type them. */
public final class Choice {
    private Choice() {}

    /** The constant's name in lower case with dashes, such as {@code download-mode}. */
    public static String name(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** The short name that RF engineers use: {@code 2m}, {@code 10101010}, {@code 2-dh5}. */
    public static String label(Enum<?> constant) {
        return name(constant).replaceFirst("^(le-|repeated-|edr)", "").replace("psk8", "8psk");
    }

    /** The constant with that {@link #label}. */
    public static <E extends Enum<E>> E of(Class<E> type, String option, String text) {
        String wanted = text.strip().replace('_', '-');
        return Arrays.stream(type.getEnumConstants())
                .filter(constant -> label(constant).equalsIgnoreCase(wanted))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(option + " must be one of "
                        + Arrays.stream(type.getEnumConstants())
                                .map(Choice::label)
                                .collect(Collectors.joining(", "))
                        + "; not '" + Text.printable(text) + "'"));
    }
}

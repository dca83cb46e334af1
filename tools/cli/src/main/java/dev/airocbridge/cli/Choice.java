package dev.airocbridge.cli;

import dev.airocbridge.hci.util.Text;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** Enum constants by the short names that RF engineers use: {@code 2M}, {@code 10101010}, {@code 2-DH5}. */
final class Choice {
    private Choice() {}

    static <E extends Enum<E>> E of(Class<E> type, String option, String text) {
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

    static String label(Enum<?> constant) {
        return constant.name()
                .replaceFirst("^(LE_|REPEATED_)", "")
                .replaceFirst("^EDR", "")
                .replace("PSK8", "8PSK")
                .replace('_', '-')
                .toLowerCase(Locale.ROOT);
    }
}

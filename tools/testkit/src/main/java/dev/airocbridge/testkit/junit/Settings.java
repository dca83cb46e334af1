package dev.airocbridge.testkit.junit;

import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;

/** The {@code airoc.*} settings of a test run. An empty value counts as none. */
record Settings(Function<String, Optional<String>> parameters, Function<String, @Nullable String> environment) {
    private static final int EMULATED_BAUD = 3_000_000;

    Optional<String> get(String name) {
        String key = "airoc." + name;
        String variable = key.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_");
        return parameters
                .apply(key)
                .filter(value -> !value.isBlank())
                .or(() -> Optional.ofNullable(environment.apply(variable)))
                .map(String::strip)
                .filter(value -> !value.isEmpty());
    }

    <T> Optional<T> get(String name, Function<String, T> parser) {
        try {
            return get(name).map(parser);
        } catch (IllegalArgumentException e) {
            throw new ExtensionConfigurationException(
                    "airoc." + name + " cannot be '" + get(name).orElse("") + "': " + e.getMessage(), e);
        }
    }

    /** A run that is meant for real boards must not pass on emulated ones. */
    boolean isEmulated() {
        boolean emulated = get("port").isEmpty();
        if (emulated && (flag("hardware", false) || get("peer-port").isPresent())) {
            throw new ExtensionConfigurationException(
                    "name the board's port, as in -Dairoc.port=/dev/ttyUSB0; -Dairoc.peer-port adds a second board");
        }
        return emulated;
    }

    TransportKind transport() {
        return get("transport", text -> TransportKind.valueOf(text.toUpperCase(Locale.ROOT)))
                .orElse(TransportKind.H4);
    }

    ControllerOptions options(Port port) {
        LineSettings line = new LineSettings(
                get("init-baud", Integer::valueOf).orElse(LineSettings.DEFAULT.baud()),
                flag("flow-control", true),
                LineSettings.Parity.NONE);
        ControllerOptions plain = ControllerOptions.of(port).withLine(line).withTransport(transport());
        ControllerOptions fast = get("baud", text -> plain.withBaud(Integer.parseInt(text)))
                .orElse(isEmulated() ? plain.withPreferredBaud(EMULATED_BAUD) : plain);
        return get("firmware", file -> fast.withFirmware(Patch.read(Path.of(file))))
                .orElse(fast);
    }

    private boolean flag(String name, boolean otherwise) {
        return get(name, text -> switch (text.toLowerCase(Locale.ROOT)) {
                    case "true" -> true;
                    case "false" -> false;
                    default -> throw new IllegalArgumentException("it must be true or false");
                })
                .orElse(otherwise);
    }
}

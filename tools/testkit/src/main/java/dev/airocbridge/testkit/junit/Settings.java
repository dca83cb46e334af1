package dev.airocbridge.testkit.junit;

import dev.airocbridge.hci.boards.BoardFile;
import dev.airocbridge.hci.boards.BoardSettings;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.port.Port;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;

/** The {@code airoc.*} settings of a test run. An empty value counts as none. */
record Settings(Function<String, Optional<String>> parameters, Function<String, @Nullable String> environment) {
    private static final int EMULATED_BAUD = 3_000_000;

    /** These settings describe one board, so the peer has its own, such as {@code airoc.peer-port}. */
    private static final Set<String> OWN_KEYS = Set.of("port", "address", "reset-command", "reset-dtr");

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
            Throwable reason = e.getCause() instanceof IllegalArgumentException inner ? inner : e;
            throw new ExtensionConfigurationException(
                    "airoc." + name + " cannot be '" + get(name).orElse("") + "': " + reason.getMessage(), e);
        }
    }

    /**
     * Whether the boards are emulated. It throws if the settings ask for real boards but name no port, so that such a
     * run cannot pass on emulated ones.
     */
    boolean isEmulated() {
        boolean emulated = board(false).get("port").isEmpty();
        if (emulated && needsHardware()) {
            throw new ExtensionConfigurationException(
                    "name the board's port, as in -Dairoc.port=/dev/ttyUSB0; -Dairoc.peer-port adds a second board");
        }
        return emulated;
    }

    private boolean needsHardware() {
        return flag("hardware", false)
                || get("peer-port").isPresent()
                || get("peer-board").isPresent()
                || boardParameter().isPresent();
    }

    private Optional<String> boardParameter() {
        return parameters.apply("airoc.board").filter(name -> !name.isBlank());
    }

    /** {@code AIROC_BOARD} is often set for the command's sake, so it counts only where a port would be missing. */
    private Optional<String> boardName() {
        return boardParameter()
                .or(() -> get("board")
                        .filter(any -> needsHardware() && get("port").isEmpty()));
    }

    /** The named board's settings, if there is one, overridden by those of the run. */
    BoardSettings board(boolean peer) {
        BoardSettings board = (peer ? get("peer-board") : boardName())
                .map(name -> get("boards-file", Path::of)
                        .map(BoardFile::read)
                        .orElseGet(BoardFile::usual)
                        .board(name))
                .orElse(BoardSettings.NONE);
        if (get("flow-control").isPresent()) {
            board = board.with("no-flow-control", String.valueOf(!flag("flow-control", true)));
        }
        for (String key : BoardSettings.keys()) {
            BoardSettings before = board;
            board = get(peer && OWN_KEYS.contains(key) ? "peer-" + key : key, value -> before.with(key, value))
                    .orElse(before);
        }
        return board;
    }

    ControllerOptions options(Port port, boolean peer) {
        ControllerOptions options = board(peer).options(port);
        return isEmulated() && options.baud().isEmpty() ? options.withPreferredBaud(EMULATED_BAUD) : options;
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

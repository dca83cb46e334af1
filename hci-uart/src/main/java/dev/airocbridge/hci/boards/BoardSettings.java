package dev.airocbridge.hci.boards;

import dev.airocbridge.hci.airoc.Patch;
import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How one board is reached, as text under the names of the command's options: {@code port}, {@code baud}, {@code
 * firmware} and the other {@link #keys()}. A {@link BoardFile} holds such settings. Immutable.
 */
public final class BoardSettings {
    /** Settings with no name and no values. */
    public static final BoardSettings NONE = new BoardSettings("", new EnumMap<>(Key.class), Path.of(""));

    private final String name;
    private final Map<Key, String> values;

    /** Where the reset command runs. */
    private final Path directory;

    BoardSettings(String name, Map<Key, String> values, Path directory) {
        this.name = name;
        this.values = values;
        this.directory = directory;
    }

    public static List<String> keys() {
        return Arrays.stream(Key.values()).map(Key::toString).toList();
    }

    /** The board's name in its file, if it came from one. */
    public Optional<String> name() {
        return Optional.of(name).filter(given -> !given.isEmpty());
    }

    /**
     * The value in its plain form: only digits for a whole number, and {@code true} or {@code false} for a switch.
     *
     * @throws IllegalArgumentException if there is no such key
     */
    public Optional<String> get(String key) {
        return value(Key.named(key));
    }

    /**
     * A copy with this value in place of any other. Setting {@code reset-command} or {@code reset-dtr} removes the
     * other, and a reset command that is given here runs in the current directory.
     *
     * @throws IllegalArgumentException if there is no such key, or the value does not suit it
     */
    public BoardSettings with(String key, String value) {
        Key changed = Key.named(key);
        Map<Key, String> copy = new EnumMap<>(values);
        copy.put(changed, changed.checked(value));
        if (changed == Key.RESET_COMMAND) {
            copy.remove(Key.RESET_DTR);
        } else if (changed == Key.RESET_DTR && "true".equals(copy.get(changed))) {
            copy.remove(Key.RESET_COMMAND);
        }
        return new BoardSettings(name, copy, changed == Key.RESET_COMMAND ? Path.of("") : directory);
    }

    /**
     * A copy without this setting.
     *
     * @throws IllegalArgumentException if there is no such key
     */
    public BoardSettings without(String key) {
        Map<Key, String> copy = new EnumMap<>(values);
        copy.remove(Key.named(key));
        return new BoardSettings(name, copy, directory);
    }

    /**
     * The board's port, with its DTR and RTS settings.
     *
     * @throws IllegalArgumentException if no port is set, or it cannot go with the other settings
     */
    public Port port() {
        String port = value(Key.PORT).orElseThrow(() -> new IllegalArgumentException("the board has no port"));
        boolean dtr = !isOn(Key.NO_DTR) && !isOn(Key.RESET_DTR);
        boolean rts = !isOn(Key.NO_RTS);
        return dtr && rts ? Port.of(port) : Port.serial(port, dtr, rts);
    }

    /** The line settings that are tried first. */
    public LineSettings line() {
        Require.that(
                !isOn(Key.NO_RTS) || isOn(Key.NO_FLOW_CONTROL),
                "--no-rts needs --no-flow-control, since RTS/CTS drives that line. In Java: BoardSettings.with.");
        return new LineSettings(
                value(Key.INIT_BAUD).map(Integer::valueOf).orElse(LineSettings.DEFAULT.baud()),
                !isOn(Key.NO_FLOW_CONTROL),
                value(Key.PARITY)
                        .map(text -> Key.choice(LineSettings.Parity.class, text))
                        .orElse(LineSettings.Parity.NONE));
    }

    public TransportKind transport() {
        return value(Key.TRANSPORT)
                .map(text -> Key.choice(TransportKind.class, text))
                .orElse(TransportKind.H4);
    }

    public Optional<BoardReset> reset() {
        if (isOn(Key.RESET_DTR)) {
            return Optional.of(BoardReset.dtr());
        }
        Duration timeout = value(Key.RESET_TIMEOUT).map(Key::seconds).orElse(BoardReset.DEFAULT_TIMEOUT);
        return value(Key.RESET_COMMAND).map(command -> BoardReset.command(command, timeout, directory));
    }

    /**
     * The options for the board on its {@link #port()}.
     *
     * @throws dev.airocbridge.hci.error.BadFileException if its patch cannot be read
     */
    public ControllerOptions options() {
        return options(port());
    }

    /** The options for the board on another port, such as an emulated board's. */
    public ControllerOptions options(Port port) {
        ControllerOptions options = ControllerOptions.of(port)
                .withLine(line())
                .withTransport(transport())
                .withH5(new H5Settings(
                        value(Key.H5_WINDOW).map(Integer::valueOf).orElse(H5Settings.DEFAULT.window()),
                        !isOn(Key.H5_NO_CRC),
                        isOn(Key.H5_XON_XOFF)));
        options = value(Key.BAUD).map(Integer::valueOf).map(options::withBaud).orElse(options);
        options = value(Key.BOOT_TIMEOUT)
                .map(Key::seconds)
                .map(options::withBootTimeout)
                .orElse(options);
        options =
                value(Key.ADDRESS).map(Address::parse).map(options::withAddress).orElse(options);
        options = value(Key.FIRMWARE)
                .map(file -> Patch.read(Path.of(file)))
                .map(options::withFirmware)
                .orElse(options);
        return reset().map(options::withReset).orElse(options);
    }

    private Optional<String> value(Key key) {
        return Optional.ofNullable(values.get(key));
    }

    private boolean isOn(Key key) {
        return "true".equals(values.get(key));
    }

    @Override
    public String toString() {
        return name + values;
    }
}

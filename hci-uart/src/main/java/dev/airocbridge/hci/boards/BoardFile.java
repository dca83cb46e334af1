package dev.airocbridge.hci.boards;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.port.internal.OperatingSystem;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file of named boards. It can hold commands that will be run, so read only one that you trust. Immutable.
 *
 * <pre>{@code
 * version = 1
 *
 * [desk]
 * port = /dev/ttyUSB0
 * baud = 3000000
 * reset-command = pyocd reset --method hw
 * }</pre>
 *
 * With that, {@code Controller.open(BoardFile.usual().board("desk").options())} starts the board. A relative path to a
 * patch starts at the file's folder, and reset commands run there.
 */
public final class BoardFile {
    private static final int MAX_BYTES = 1 << 20;

    private final Path file;
    private final List<BoardSettings> boards;

    private BoardFile(Path file, List<BoardSettings> boards) {
        this.file = file;
        this.boards = boards;
    }

    /**
     * Reads and checks a boards file.
     *
     * @throws BadFileException if it cannot be read, or is wrong anywhere; the message names the line
     */
    public static BoardFile read(Path file) {
        byte[] bytes;
        try (InputStream input = Files.newInputStream(file)) {
            bytes = input.readNBytes(MAX_BYTES + 1);
        } catch (NoSuchFileException e) {
            throw new BadFileException(
                    "there is no boards file " + file + ". Write one with a line [NAME] for each board, and below it"
                            + " lines such as 'port = /dev/ttyUSB0'; or name another file with --boards-file."
                            + " In Java: BoardFile.read.",
                    e);
        } catch (IOException e) {
            String cause = e instanceof AccessDeniedException ? "permission denied" : e.getMessage();
            throw new BadFileException("cannot read the boards file " + file + ": " + cause, e);
        }
        if (bytes.length > MAX_BYTES) {
            throw new BadFileException(file + " is larger than 1 MiB, the limit for a boards file.");
        }
        return new BoardFile(file, BoardFileParser.parse(file, bytes));
    }

    /**
     * Reads the file that {@code AIROC_BOARDS_FILE} names, or else {@code airoc/boards.ini} in the user's folder for
     * settings. It never looks in the current folder.
     *
     * @throws BadFileException as {@link #read} does
     */
    public static BoardFile usual() {
        return read(usualPlace(OperatingSystem.current(), System::getenv));
    }

    static Path usualPlace(OperatingSystem system, Function<String, @Nullable String> environment) {
        String named = environment.apply("AIROC_BOARDS_FILE");
        if (named != null && !named.isBlank()) {
            return Path.of(named);
        }
        boolean windows = system == OperatingSystem.WINDOWS;
        boolean mac = system == OperatingSystem.MACOS;
        String below = mac ? "Library/Application Support" : windows ? "AppData/Roaming" : ".config";
        return absolute(mac ? null : environment.apply(windows ? "APPDATA" : "XDG_CONFIG_HOME"))
                .or(() -> home(system, environment).map(home -> home.resolve(below)))
                .orElseThrow(() -> new BadFileException(
                        "this user has no home directory for a boards file. Set HOME or AIROC_BOARDS_FILE."))
                .resolve("airoc/boards.ini");
    }

    static Optional<Path> home(OperatingSystem system, Function<String, @Nullable String> environment) {
        return absolute(system == OperatingSystem.WINDOWS ? null : environment.apply("HOME"))
                .or(() -> absolute(System.getProperty("user.home")));
    }

    /** The path, if it is absolute. An empty or relative one would lead into the current folder. */
    private static Optional<Path> absolute(@Nullable String path) {
        return Stream.of(path)
                .filter(Objects::nonNull)
                .map(Path::of)
                .filter(Path::isAbsolute)
                .findFirst();
    }

    /** The boards, in the order of the file. */
    public List<BoardSettings> boards() {
        return boards;
    }

    /**
     * The board with this name, ignoring case.
     *
     * @throws BadFileException if there is none
     */
    public BoardSettings board(String name) {
        return boards.stream()
                .filter(board ->
                        board.name().filter(name.strip()::equalsIgnoreCase).isPresent())
                .findFirst()
                .orElseThrow(() -> new BadFileException(file + " has no board " + Key.quoted(name) + ". It has "
                        + (boards.isEmpty()
                                ? "none"
                                : boards.stream()
                                        .flatMap(board -> board.name().stream())
                                        .collect(Collectors.joining(", ")))
                        + "."));
    }
}

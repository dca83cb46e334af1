package dev.airocbridge.cli.board;

import dev.airocbridge.cli.common.Job;
import dev.airocbridge.hci.boards.BoardFile;
import dev.airocbridge.hci.boards.BoardSettings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * Which board a command uses, and how it is reset. The settings of a named board are overridden by whichever of the
 * command's options have the same names, so the fields of those options are not read.
 */
@SuppressWarnings("UnusedVariable")
public final class BoardMixin {
    /** These settings describe one board, so a second board does not take them from the command line. */
    private static final Set<String> OWN_KEYS = Set.of("address", "reset-command", "reset-dtr");

    private static final int ORDER = 920;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec mixee;

    @Option(
            names = "--port",
            paramLabel = "PORT",
            order = -11,
            description = "/dev/ttyUSB0, COM5, a pty, tcp:HOST:PORT, rfc2217://HOST:PORT or emulator[:CHIP].")
    private List<String> ports = new ArrayList<>();

    @Option(
            names = "--board",
            paramLabel = "NAME",
            split = ",",
            hideParamSyntax = true,
            order = -10,
            description =
                    "The options saved under this name in the boards file. Without --port, AIROC_BOARD gives the default.")
    private List<String> names = new ArrayList<>();

    @Option(
            names = "--boards-file",
            paramLabel = "FILE",
            order = ORDER,
            description =
                    "Default: AIROC_BOARDS_FILE, or airoc/boards.ini in your folder for settings, such as ~/.config.")
    private @Nullable Path file;

    @Option(
            names = "--reset-command",
            paramLabel = "CMD",
            order = ORDER + 1,
            description = "A shell command that pulses the board's reset, while RTS is held for the wanted mode.")
    private @Nullable String resetCommand;

    @Option(
            names = "--reset-dtr",
            order = ORDER + 2,
            description = "Reset the board by DTR, where it is wired to reset.")
    private boolean resetDtr;

    @Option(
            names = "--reset-timeout",
            paramLabel = "SECONDS",
            order = ORDER + 3,
            description = "How long the reset command may run. Default: 20.")
    private @Nullable Double resetTimeout;

    private @Nullable BoardFile saved;

    /** Whether the command line names a board or a port. */
    public boolean isGiven() {
        return !ports.isEmpty() || !names.isEmpty();
    }

    /** The board of a command that needs exactly one. It always has a port. */
    public BoardSettings settings() {
        if (ports.size() > 1 || names.size() > 1) {
            throw job().usage((ports.size() > 1 ? "--port" : "--board") + " takes one board here");
        }
        return all().get(0);
    }

    /** Each board, for a command that takes several. Beside one {@code --board}, a {@code --port} replaces its port. */
    List<BoardSettings> all() {
        if (!names.isEmpty() && !ports.isEmpty() && names.size() + ports.size() > 2) {
            throw job().usage("name several boards either all by --board or all by --port");
        }
        List<String> wanted = isGiven()
                ? names
                : Stream.ofNullable(System.getenv("AIROC_BOARD"))
                        .filter(name -> !name.isBlank())
                        .toList();
        if (wanted.isEmpty() && ports.isEmpty()) {
            throw job().usage("--port is missing. 'airoc ports' lists the ports; '--port emulator' needs no board.");
        }
        return boards(wanted, ports, "--port").stream()
                .map(board -> overridden(board, Set.of()))
                .toList();
    }

    /** Boards by name, by port, or one by both. */
    List<BoardSettings> boards(List<String> boardNames, List<String> portNames, String portOption) {
        List<BoardSettings> boards = new ArrayList<>();
        for (int i = 0; i < Math.max(boardNames.size(), portNames.size()); i++) {
            BoardSettings board = i < boardNames.size() ? saved().board(boardNames.get(i)) : BoardSettings.NONE;
            boards.add(i < portNames.size() ? board.with("port", portNames.get(i)) : board);
            if (boards.get(i).get("port").isEmpty()) {
                throw job().usage("the board " + boardNames.get(i) + " has no port. Add one, or give " + portOption
                        + ".");
            }
        }
        return boards;
    }

    /** A board on this port that has only the options of the command line. */
    BoardSettings unnamed(String port) {
        return overridden(BoardSettings.NONE.with("port", port), Set.of());
    }

    BoardSettings asPeer(BoardSettings board) {
        return overridden(board, OWN_KEYS);
    }

    /** Whether the command line has the option for this setting. */
    public boolean isTyped(String key) {
        return typed(key).isPresent();
    }

    private BoardSettings overridden(BoardSettings board, Set<String> except) {
        if (resetCommand != null && resetDtr) {
            throw job().usage("give only one of --reset-command and --reset-dtr");
        }
        BoardSettings result = board;
        for (String key : BoardSettings.keys()) {
            Optional<String> value = typed(key).filter(any -> !key.equals("port") && !except.contains(key));
            if (value.isPresent()) {
                result = result.with(key, value.get());
            }
        }
        return result;
    }

    /** The value that the command line gives a setting. Of a list, such as the speeds of a sweep, it is the first. */
    private Optional<String> typed(String key) {
        OptionSpec option = command().commandLine().getParseResult().matchedOption("--" + key);
        Object value = option == null ? null : option.getValue();
        return Optional.ofNullable(value instanceof List<?> list && !list.isEmpty() ? list.get(0) : value)
                .map(String::valueOf);
    }

    private BoardFile saved() {
        if (saved == null) {
            saved = file == null ? BoardFile.usual() : BoardFile.read(file);
        }
        return saved;
    }

    /** The command's model. Inside another mixin, picocli gives that mixin as the mixee. */
    private CommandSpec command() {
        return mixee.userObject() instanceof ControllerMixin outer ? outer.job().spec : mixee;
    }

    Job job() {
        return (Job) command().userObject();
    }
}

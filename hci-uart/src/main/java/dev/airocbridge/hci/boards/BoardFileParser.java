package dev.airocbridge.hci.boards;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.port.internal.OperatingSystem;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import java.io.File;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a boards file as people save it. A backslash is an ordinary character, so Windows paths need no escapes. */
final class BoardFileParser {
    private static final int VERSION = 1;
    private static final int MAX_BOARDS = 256;
    private static final int MAX_LINE = 4096;

    private static final Pattern HEADING = Pattern.compile("\\[([^]]*)]\\h*(?:[#;].*)?");
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{N}_. -]{0,63}");
    private static final Pattern SEPARATOR = Pattern.compile("[=:]");
    private static final Pattern COMMENT = Pattern.compile("(?:^|\\h)[#;]");
    private static final Pattern QUOTED =
            Pattern.compile("(?:\"([^\"]*)\"|'([^']*)'|\u201C([^\u201D]*)\u201D)(?:\\h+[#;].*)?");

    private final Path file;
    private final Path folder;
    private final List<BoardSettings> boards = new ArrayList<>();
    private Map<Key, String> values = new EnumMap<>(Key.class);
    private String name = "";
    private int headingLine;
    private int number;

    private BoardFileParser(Path file) {
        this.file = file;
        this.folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
    }

    static List<BoardSettings> parse(Path file, byte[] bytes) {
        return new BoardFileParser(file).parse(bytes);
    }

    private List<BoardSettings> parse(byte[] bytes) {
        Optional<Charset> unicode = Text.unicodeOf(bytes);
        String text = new String(bytes, unicode.orElse(StandardCharsets.ISO_8859_1));
        try {
            for (String raw : Text.withPlainLines(text).lines().toList()) {
                number++;
                Require.that(raw.length() <= MAX_LINE, "it has more than " + MAX_LINE + " characters, the limit.");
                String line = trim(raw);
                if (!line.isEmpty() && !line.startsWith("#") && !line.startsWith(";")) {
                    read(line, unicode.isPresent());
                }
            }
            endBoard();
        } catch (IllegalArgumentException e) {
            throw new BadFileException(file + ", line " + number + ": " + e.getMessage(), e);
        }
        return List.copyOf(boards);
    }

    private void read(String line, boolean isUnicode) {
        Require.that(line.chars().noneMatch(c -> c < ' ' && c != '\t'), "this is not text. Save the file as UTF-8.");
        Matcher heading = HEADING.matcher(line);
        if (heading.matches()) {
            endBoard();
            beginBoard(requireReadable(trim(heading.group(1)), isUnicode));
            return;
        }
        Require.that(!line.startsWith("["), "a board's heading is its name in brackets, as in [desk].");
        String[] parts = SEPARATOR.split(line, 2);
        String key = withoutComment(parts[0]);
        String value = parts.length == 2 && key.equals(trim(parts[0])) ? trim(parts[1]) : "";
        if (name.isEmpty()) {
            Require.that(
                    key.equalsIgnoreCase("version"),
                    Key.quoted(line) + " belongs to no board. Put a line such as [desk] above it.");
            Require.that(
                    plain(value).equals(String.valueOf(VERSION)),
                    "the format's version is " + Key.quoted(value) + ", and this release reads only " + VERSION + ".");
            return;
        }
        Key setting = Key.named(key);
        Require.that(!values.containsKey(setting), "the board " + name + " has " + setting + " twice.");
        String checked = setting.checked(
                requireReadable(setting == Key.RESET_COMMAND ? command(value) : plain(value), isUnicode));
        values.put(setting, setting == Key.FIRMWARE ? path(checked) : checked);
    }

    /** Refuses text in an unknown code page, since a wrong guess could name another file, or run another command. */
    private static String requireReadable(String text, boolean isUnicode) {
        Require.that(
                isUnicode ? text.indexOf('\uFFFD') < 0 : text.chars().allMatch(c -> c < 0x80),
                "it has letters in a code page that is not known. Save the file as UTF-8.");
        return text;
    }

    private void beginBoard(String newName) {
        Require.that(
                NAME.matcher(newName).matches(),
                "a board's name has 1 to 64 letters, digits, spaces and the signs -_. unlike " + Key.quoted(newName)
                        + ".");
        Require.that(
                boards.stream()
                        .noneMatch(board ->
                                board.name().filter(newName::equalsIgnoreCase).isPresent()),
                "there is a board " + newName + " already.");
        Require.that(boards.size() < MAX_BOARDS, "there are more than " + MAX_BOARDS + " boards, the limit.");
        name = newName;
        headingLine = number;
        values = new EnumMap<>(Key.class);
    }

    private void endBoard() {
        if (name.isEmpty()) {
            return;
        }
        if (values.containsKey(Key.RESET_COMMAND) && "true".equals(values.get(Key.RESET_DTR))) {
            throw new BadFileException(file + ", line " + headingLine + ": the board " + name
                    + " has both reset-command and reset-dtr. Keep one.");
        }
        boards.add(new BoardSettings(name, values, folder));
    }

    private static String plain(String value) {
        return unquoted(value).orElseGet(() -> withoutComment(value));
    }

    /**
     * Parses a reset command. Comments are left to the shell. So are quotes around a program's path, which may have
     * spaces in it.
     */
    private String command(String value) {
        return unquoted(value)
                .filter(inner -> !new File(inner).isFile() || !new File(inner).isAbsolute())
                .filter(inner -> !new File(folder.toFile(), inner).isFile())
                .orElse(value);
    }

    /** A relative path with backslashes also works where the separator is a slash. */
    private String path(String value) {
        if (value.matches("([A-Za-z]:|\\\\).*")) {
            return value; // a drive or a share, whose name must survive into any error
        }
        String slashed = value.replace('\\', '/');
        return BoardFile.home(OperatingSystem.current(), System::getenv)
                .filter(home -> slashed.startsWith("~/"))
                .map(home -> home.resolve(slashed.substring(2)))
                .orElseGet(() -> folder.resolve(slashed))
                .toString();
    }

    private static Optional<String> unquoted(String value) {
        Matcher quoted = QUOTED.matcher(value);
        return quoted.matches() ? Optional.of(quoted.replaceFirst("$1$2$3")) : Optional.empty();
    }

    private static String withoutComment(String text) {
        return trim(COMMENT.split(text, 2)[0]);
    }

    /** Trims white space, and the no-break spaces that come with text copied from a web page. */
    private static String trim(String text) {
        return text.replace('\u00A0', ' ').strip();
    }
}

package dev.airocbridge.cli.common;

import dev.airocbridge.hci.port.internal.OperatingSystem;
import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.UsageMessageSpec;

/** The terminal's width, and breaking text to fit it. */
public final class Terminal {
    public static final int NARROWEST = 40;
    private static final int UNKNOWN_WIDTH = 80;
    private static final Pattern COLUMN_GAP = Pattern.compile("\\S {2,}");

    private Terminal() {}

    /** Asking the terminal starts a process, so it is done once, and only when a width is needed. */
    private static final class Measured {
        static final int WIDTH = choose(System.getenv("COLUMNS"), Terminal::ask);
    }

    /** The width in columns: the value of {@code COLUMNS}, or else what the terminal says, or else 80. */
    public static int width() {
        return Measured.WIDTH;
    }

    static int choose(@Nullable String columns, IntSupplier terminal) {
        int width = parse(columns) > 0 ? parse(columns) : terminal.getAsInt();
        return width > 0 ? Math.max(NARROWEST, width) : UNKNOWN_WIDTH;
    }

    private static int parse(@Nullable String number) {
        return number != null && number.strip().matches("\\d{1,4}") ? Integer.parseInt(number.strip()) : 0;
    }

    /**
     * Asks the terminal for its width; 0 if unknown. It runs stty except on Windows, since picocli would use tput,
     * which complains when TERM is not set.
     */
    private static int ask() {
        if (!ProgressLine.isTerminal()) {
            return 0;
        } else if (isWindows()) {
            return new UsageMessageSpec().autoWidth(true).width();
        }
        try {
            Process stty = new ProcessBuilder("stty", "size")
                    .redirectInput(ProcessBuilder.Redirect.INHERIT)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            String rowsAndColumns = new String(stty.getInputStream().readAllBytes(), StandardCharsets.US_ASCII);
            return parse(rowsAndColumns.substring(rowsAndColumns.indexOf(' ') + 1));
        } catch (IOException noStty) {
            return 0;
        }
    }

    public static boolean isWindows() {
        return OperatingSystem.current() == OperatingSystem.WINDOWS;
    }

    /**
     * Breaks a line at spaces. The rest of a line that has columns stays under its last column, and any other rest is
     * indented a little.
     */
    public static List<String> wrap(String line, int width) {
        int indent = Math.min(line.length() - line.stripLeading().length() + 2, width / 2);
        for (Matcher gap = COLUMN_GAP.matcher(line); gap.find() && gap.end() <= width / 2; ) {
            indent = gap.end();
        }
        return Text.wrap(line, width, indent);
    }
}

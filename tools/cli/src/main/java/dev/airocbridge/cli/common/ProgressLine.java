package dev.airocbridge.cli.common;

import dev.airocbridge.hci.airoc.Phase;
import dev.airocbridge.hci.airoc.Progress;
import java.io.PrintWriter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Shows long phases on standard error: in place on a terminal, and by quarters in a log. */
public final class ProgressLine implements Progress {
    private final PrintWriter err;
    private final boolean terminal = isTerminal();
    private @Nullable Phase lastPhase;
    private long lastStep;

    public ProgressLine(PrintWriter err) {
        this.err = err;
    }

    /**
     * Whether a person is at a terminal. Java 22 to 24 have a console even in a pipe, so there
     * {@code Console.isTerminal} decides.
     */
    @SuppressWarnings("SystemConsoleNull")
    public static boolean isTerminal() {
        java.io.Console console = System.console();
        try {
            return console != null
                    && (Runtime.version().feature() < 22
                            || (Boolean) java.io.Console.class
                                    .getMethod("isTerminal")
                                    .invoke(console));
        } catch (ReflectiveOperationException e) {
            return false;
        }
    }

    @Override
    public synchronized void onProgress(Phase phase, long done, long total) {
        if (total == 0) {
            return;
        }
        long percent = done * 100 / total;
        long step = terminal ? percent : percent / 25;
        if (phase != lastPhase || step != lastStep) {
            lastPhase = phase;
            lastStep = step;
            err.print("firmware " + phase.name().toLowerCase(Locale.ROOT) + ": " + percent + "%"
                    + (terminal && percent < 100 ? "\r" : System.lineSeparator()));
            err.flush();
        }
    }
}

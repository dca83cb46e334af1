package dev.airocbridge.hci.controller;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.internal.OperatingSystem;
import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The user's shell command that resets a board, bounded in time and in output. It always runs in real time. */
record ResetCommand(String line, Duration timeout, Path directory) {
    private static final int KEPT_BYTES = 500;

    /** How long a command may tidy up after it is told to end, and how long its last output is waited for. */
    private static final long GRACE_MILLIS = 300;

    void run(String port, BoardReset.Mode mode) {
        boolean windows = OperatingSystem.current() == OperatingSystem.WINDOWS;
        if (!windows && !survivesLocale(line, System.getProperty("sun.jnu.encoding", "UTF-8"))) {
            throw failure(
                    port,
                    "has characters that this locale cannot pass on. Use a UTF-8 locale, such as LC_ALL=C.UTF-8.");
        } else if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("interrupted"); // a pulse that is cut short could leave the board in reset
        }
        ProcessBuilder shell = windows
                ? new ProcessBuilder("cmd.exe", "/d", "/s", "/c", '"' + line + '"')
                : new ProcessBuilder("/bin/sh", "-c", line);
        shell.directory(directory.toFile()).redirectErrorStream(true);
        shell.environment().put("AIROC_RESET_MODE", mode.name().toLowerCase(Locale.ROOT));
        shell.environment().put("AIROC_RESET_PORT", port);
        try {
            Process process = shell.start();
            process.getOutputStream().close();
            await(process, port);
        } catch (IOException e) {
            throw failure(port, "could not be started: " + e.getMessage() + ".");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("interrupted while the reset command ran");
        }
    }

    /** Java would hand the shell a question mark for each such character, and so run another command. */
    static boolean survivesLocale(String line, String charset) {
        return !Charset.isSupported(charset)
                || Charset.forName(charset).newEncoder().canEncode(line);
    }

    private void await(Process process, String port) throws InterruptedException {
        OutputTail output = new OutputTail(process.getInputStream());
        Thread reader = new Thread(output, "airoc-reset-output");
        reader.setDaemon(true);
        reader.start();
        boolean ended = false;
        try {
            ended = process.waitFor(timeout.toNanos(), TimeUnit.NANOSECONDS);
        } finally {
            if (!ended) {
                kill(process);
            }
        }
        if (ended && process.exitValue() == 0) {
            return;
        }
        reader.join(GRACE_MILLIS); // not to the end: something that it left running may keep the pipe open
        if (ended) {
            throw failure(port, "failed with exit code " + process.exitValue() + "." + output.sentence());
        }
        String seconds =
                BigDecimal.valueOf(timeout.toMillis(), 3).stripTrailingZeros().toPlainString();
        throw failure(
                port,
                "did not end within " + seconds + " s, and was killed." + output.sentence()
                        + " A slow one needs a longer --reset-timeout. In Java: BoardReset.command.");
    }

    private static void kill(Process process) throws InterruptedException {
        List<ProcessHandle> family = family(process).toList();
        family.forEach(ProcessHandle::destroy);
        try {
            process.waitFor(GRACE_MILLIS, TimeUnit.MILLISECONDS);
        } finally {
            Stream.concat(family(process), family.stream()).toList().forEach(ProcessHandle::destroyForcibly);
        }
    }

    private static Stream<ProcessHandle> family(Process process) {
        return Stream.concat(Stream.of(process.toHandle()), process.descendants());
    }

    private ControllerException failure(String port, String what) {
        return new ControllerException(
                Kind.RESET_FAILED, "the reset command of " + port + ", '" + Text.printable(line) + "', " + what);
    }

    /** Reads all the output, so that the command never waits on a full pipe, and keeps the end of it. */
    private static final class OutputTail implements Runnable {
        private final InputStream output;
        private byte[] kept = {};
        private long total;

        OutputTail(InputStream output) {
            this.output = output;
        }

        @Override
        public void run() {
            byte[] chunk = new byte[8192];
            try (output) {
                for (int count = output.read(chunk); count >= 0; count = output.read(chunk)) {
                    keep(chunk, count);
                }
            } catch (IOException e) {
                // The command was killed, and what it printed until then is kept.
            }
        }

        private synchronized void keep(byte[] chunk, int count) {
            total += count;
            byte[] all = Arrays.copyOf(kept, kept.length + count);
            System.arraycopy(chunk, 0, all, kept.length, count);
            kept = Arrays.copyOfRange(all, Math.max(0, all.length - KEPT_BYTES), all.length);
        }

        synchronized String sentence() {
            String text = new String(kept, Charset.defaultCharset())
                    .lines()
                    .filter(part -> !part.isBlank())
                    .map(part -> Text.printable(part.strip()))
                    .collect(Collectors.joining(" | "));
            return text.isEmpty() ? "" : " It printed: '" + (total > KEPT_BYTES ? "..." : "") + text + "'.";
        }
    }
}

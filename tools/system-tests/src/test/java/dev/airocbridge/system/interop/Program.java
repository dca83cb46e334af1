package dev.airocbridge.system.interop;

import static dev.airocbridge.system.interop.Workspace.io;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A running program, here or in a {@link LinuxPeer}, that a test types to and reads from. For one thread. */
public abstract class Program implements AutoCloseable {
    private static final Pattern TERMINAL_CODES = Pattern.compile("\\e\\[[0-9;?]*[A-Za-z]|[\\x01\\x02\\r]");
    private static final int SHOWN_CHARS = 3000;

    private final String name;
    private final Path log;
    private int consumed;

    Program(String name, Path log) {
        this.name = name;
        this.log = log;
        Transcripts.add(this);
    }

    /** Starts a program on this machine. */
    public static Program start(String... command) {
        return start(new ProcessBuilder(List.of(command)));
    }

    /** Starts a program on this machine, with its standard error joined to its output. */
    public static Program start(ProcessBuilder builder) {
        Path log = Workspace.newFolder(
                        Path.of(builder.command().get(0)).getFileName().toString())
                .resolve("output.log");
        Process process = io(() ->
                builder.redirectErrorStream(true).redirectOutput(log.toFile()).start());
        return new Local(String.join(" ", builder.command()), log, process);
    }

    /** Types a line. */
    public abstract Program send(String line);

    /** Ends the program, if it still runs, and waits for that. */
    @Override
    public abstract void close();

    /** Empty while it runs. */
    abstract OptionalInt status();

    /** All that it has printed, without colours. */
    public String output() {
        String text = Files.exists(log) ? new String(io(() -> Files.readAllBytes(log)), UTF_8) : "";
        return TERMINAL_CODES.matcher(text).replaceAll("");
    }

    /** Waits for a match in the output that follows the last one. It fails at once if the program ends first. */
    public MatchResult await(String regex) {
        Matcher matcher = Pattern.compile(regex, Pattern.MULTILINE).matcher("");
        Workspace.await(
                () -> {
                    boolean ended = status().isPresent();
                    String output = output();
                    boolean found = matcher.reset(output).find(Math.min(consumed, output.length()));
                    if (ended && !found) {
                        throw new AssertionError("ended without printing /" + regex + "/: " + this);
                    }
                    return found;
                },
                () -> "no /" + regex + "/ from " + this);
        consumed = matcher.end();
        return matcher.toMatchResult();
    }

    /** Waits for the end, and returns the exit status. */
    public int awaitExit() {
        return awaitExit(Workspace.PATIENCE);
    }

    /** Waits for the end, demands status 0, and returns the output. */
    public String awaitSuccess() {
        return awaitSuccess(Workspace.PATIENCE);
    }

    String awaitSuccess(Duration limit) {
        int status = awaitExit(limit);
        if (status != 0) {
            throw new AssertionError("status " + status + " from " + this);
        }
        return output();
    }

    private int awaitExit(Duration limit) {
        Workspace.await(limit, () -> status().isPresent(), () -> "still running: " + this);
        return status().orElseThrow();
    }

    @Override
    public String toString() {
        String output = output();
        return "$ " + name.strip() + "\n(" + log + ")\n" + output.substring(Math.max(0, output.length() - SHOWN_CHARS));
    }

    private static final class Local extends Program {
        private final Process process;

        Local(String name, Path log, Process process) {
            super(name, log);
            this.process = process;
        }

        @Override
        public Program send(String line) {
            if (!process.isAlive()) {
                throw new AssertionError("has ended: " + this);
            }
            return io(() -> {
                process.getOutputStream().write((line + "\n").getBytes(UTF_8));
                process.getOutputStream().flush();
                return this;
            });
        }

        @Override
        OptionalInt status() {
            return process.isAlive() ? OptionalInt.empty() : OptionalInt.of(process.exitValue());
        }

        @Override
        public void close() {
            process.destroy();
            try {
                awaitExit();
            } finally {
                process.destroyForcibly();
            }
        }
    }
}

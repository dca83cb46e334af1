package dev.airocbridge.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Runs the command in this process. */
public final class Cli implements AutoCloseable {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();
    private final CompletableFuture<Integer> exit = new CompletableFuture<>();
    private final Thread thread;

    /** What a command left behind. */
    record Result(int exit, String out, String err) {
        JsonNode json() {
            try {
                return new ObjectMapper().readTree(out);
            } catch (IOException e) {
                throw new UncheckedIOException(out + err, e);
            }
        }

        /** The JSON Lines that have this key. */
        List<JsonNode> lines(String key) {
            return out.lines()
                    .map(line -> new Result(exit, line, err).json())
                    .filter(line -> line.has(key))
                    .toList();
        }

        List<JsonNode> events(String name) {
            return lines("event").stream()
                    .filter(line -> line.get("event").asText().equals(name))
                    .toList();
        }
    }

    private Cli(Object... args) {
        String[] words = Arrays.stream(args).map(String::valueOf).toArray(String[]::new);
        thread = new Thread(() -> {
            try {
                exit.complete(Main.run(new PrintWriter(out, true), new PrintWriter(err, true), words));
            } catch (Throwable e) {
                exit.completeExceptionally(e);
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    static Result run(Object... args) {
        return start(args).await();
    }

    /** For commands that run until they are stopped. */
    public static Cli start(Object... args) {
        return new Cli(args);
    }

    /** Waits until either stream has shown the text, and returns all that both have shown. */
    public String awaitText(String text) {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        while (true) {
            boolean over = exit.isDone() || System.nanoTime() > deadline;
            String shown = out + "\n" + err;
            if (shown.contains(text)) {
                return shown;
            }
            if (over) {
                throw new AssertionError("'" + text + "' never came, only:\n" + shown);
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }
    }

    Result await() {
        return new Result(exit.orTimeout(2, TimeUnit.MINUTES).join(), out.toString(), err.toString());
    }

    /** Like Ctrl-C. */
    Result stop() {
        thread.interrupt();
        return await();
    }

    @Override
    public void close() {
        stop();
    }
}

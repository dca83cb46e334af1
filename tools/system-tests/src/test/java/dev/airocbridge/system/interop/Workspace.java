package dev.airocbridge.system.interop;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Where interop tests find their scripts and leave their logs, and how long they wait. */
public final class Workspace {
    /** Far more than any step needs, so that only a real fault reaches it on a loaded machine. */
    public static final Duration PATIENCE = Duration.ofMinutes(2);

    private static final Path MODULE =
            Path.of(System.getProperty("project.root", ".")).toAbsolutePath().resolve("tools/system-tests");

    private Workspace() {}

    interface Io<T> {
        T call() throws IOException;
    }

    /** A new folder under {@code tools/system-tests/target/interop}. It stays, for a look after a failure. */
    public static Path newFolder(String name) {
        return io(
                () -> Files.createTempDirectory(Files.createDirectories(MODULE.resolve("target/interop")), name + "-"));
    }

    /** Waits until the condition holds, or fails the test with that message. */
    public static void await(BooleanSupplier condition, Supplier<String> message) {
        await(PATIENCE, condition, message);
    }

    static void await(Duration limit, BooleanSupplier condition, Supplier<String> message) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start > limit.toNanos()
                    || Thread.currentThread().isInterrupted()) {
                throw new AssertionError("gave up waiting: " + message.get());
            }
            LockSupport.parkNanos(20_000_000);
        }
    }

    /** Has a script install what it needs, which on a fresh machine takes longer than any step of a test. */
    static void prepare(String script) {
        try (Program program = Program.start(script(script).toString(), "--prepare")) {
            program.awaitSuccess(Duration.ofMinutes(15));
        }
    }

    static Path script(String name) {
        return MODULE.resolve("src/test/interop").resolve(name);
    }

    static <T> T io(Io<T> action) {
        try {
            return action.call();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

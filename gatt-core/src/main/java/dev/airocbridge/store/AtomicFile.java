package dev.airocbridge.store;

import dev.airocbridge.hci.util.Interrupts;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** Replaces a file so that a reader, or a crash at any point, finds its old contents or the new. */
public final class AtomicFile {
    private static final int RENAME_TRIES = 50;
    private static final Duration RENAME_PAUSE = Duration.ofMillis(20);

    private AtomicFile() {}

    /** One try at the rename. */
    interface Rename {
        void run() throws IOException;
    }

    public static boolean isPosix(Path file) {
        return file.getFileSystem().supportedFileAttributeViews().contains("posix");
    }

    /**
     * Replaces the file's contents. The caller has made an empty temporary file beside it, with the permissions that
     * the result is to have.
     */
    public static void replace(Path file, Path temporary, byte[] contents) throws IOException {
        try {
            Files.write(temporary, contents, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
            rename(() -> Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE), AtomicFile::pause);
        } finally {
            Files.deleteIfExists(temporary);
        }
        if (isPosix(file)) { // elsewhere a directory cannot be opened
            try (FileChannel entries =
                    FileChannel.open(Objects.requireNonNull(file.getParent()), StandardOpenOption.READ)) {
                entries.force(true);
            }
        }
    }

    /**
     * Retries the rename for about a second. Windows refuses to rename over a file while anyone has it open, as a virus
     * scanner does just after a write, and so does a Windows share mounted on another system.
     */
    static void rename(Rename rename, Consumer<Duration> pause) throws IOException {
        for (int tries = 1; ; tries++) {
            try {
                rename.run();
                return;
            } catch (FileSystemException e) {
                if (tries == RENAME_TRIES || e instanceof NoSuchFileException) {
                    throw e;
                }
                pause.accept(RENAME_PAUSE);
            }
        }
    }

    private static void pause(Duration time) {
        Interrupts.deferDuring(() -> LockSupport.parkNanos(time.toNanos())); // Ctrl-C must not lose a bond
    }
}

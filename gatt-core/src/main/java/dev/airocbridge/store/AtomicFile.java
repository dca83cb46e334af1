package dev.airocbridge.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;

/** Replaces a file so that a reader, or a crash at any point, finds its old contents or the new. */
public final class AtomicFile {
    private AtomicFile() {}

    public static boolean isPosix(Path file) {
        return file.getFileSystem().supportedFileAttributeViews().contains("posix");
    }

    /** The caller has made the empty temporary file beside it, with the permissions that the result is to have. */
    public static void replace(Path file, Path temporary, byte[] contents) throws IOException {
        try {
            Files.write(temporary, contents, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
            Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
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
}

package dev.airocbridge.hci.snoop;

import dev.airocbridge.hci.error.BadFileException;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Where a capture goes: a regular file, or a pipe, which cannot be opened until it has a reader. Any thread. */
final class CaptureFile implements Closeable {
    private final Path path;
    private final boolean pipe;
    private @Nullable OutputStream out;
    private boolean opening;
    private boolean closed;

    /**
     * Opens the file without emptying it, and makes it readable by its owner alone: a capture holds the keys of
     * encrypted links.
     */
    CaptureFile(Path path) {
        this.path = path;
        pipe = path.toString().startsWith("\\\\.\\pipe\\")
                || (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path));
        if (!pipe) {
            try {
                out = new FileOutputStream(path.toFile(), true);
            } catch (IOException e) {
                throw new BadFileException("cannot write the capture " + e.getMessage(), e);
            }
            makePrivate();
        }
    }

    private void makePrivate() {
        try {
            PosixFileAttributeView view = Files.getFileAttributeView(path, PosixFileAttributeView.class);
            if (view != null) {
                view.setPermissions(PosixFilePermissions.fromString("rw-------"));
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(CaptureFile.class).warn("others may be able to read the capture {}", path);
        }
    }

    /** True for a FIFO, a named pipe or a device. */
    boolean isPipe() {
        return pipe;
    }

    synchronized boolean awaitsReader() {
        return out == null;
    }

    void empty() throws IOException {
        if (!pipe) {
            new FileOutputStream(path.toFile()).close();
        }
    }

    /** Opens the stream. For a FIFO this blocks until it has a reader. */
    OutputStream open() throws IOException {
        synchronized (this) {
            if (out != null) {
                return out;
            } else if (closed) {
                return OutputStream.nullOutputStream();
            }
            opening = true;
        }
        // A channel, because closing one frees a thread that is stuck in a write.
        OutputStream opened = Channels.newOutputStream(FileChannel.open(path, StandardOpenOption.WRITE));
        synchronized (this) {
            out = opened;
            if (closed) {
                opened.close();
            }
        }
        return opened;
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        if (out != null) {
            out.close();
        } else if (opening) {
            // Only a reader frees the thread that waits in open(). Opening for both directions does not wait.
            FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE)
                    .close();
        }
    }

    @Override
    public String toString() {
        return path.toString();
    }
}

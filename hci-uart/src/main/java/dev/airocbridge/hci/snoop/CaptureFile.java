package dev.airocbridge.hci.snoop;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.util.Pipe;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Where a capture goes: a regular file, or a pipe, which cannot be opened until it has a reader. Any thread. */
final class CaptureFile implements Closeable {
    private final Path path;
    private final @Nullable Pipe pipe;
    private final OutputStream file;

    /**
     * Opens the file without emptying it, and makes it readable by its owner alone: a capture holds the keys of
     * encrypted links.
     */
    CaptureFile(Path path) {
        this.path = path;
        pipe = Pipe.isAt(path) ? new Pipe(path) : null;
        try {
            file = pipe == null ? new FileOutputStream(path.toFile(), true) : OutputStream.nullOutputStream();
        } catch (IOException e) {
            throw new BadFileException("cannot write the capture " + e.getMessage(), e);
        }
        if (pipe == null) {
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
        return pipe != null;
    }

    /** Why bytes are still waiting, for a message. */
    String whyBehind() {
        return pipe == null ? "the disk did not keep up" : pipe.whyBehind();
    }

    void empty() throws IOException {
        if (pipe == null) {
            new FileOutputStream(path.toFile()).close();
        }
    }

    /** Opens the stream. For a FIFO this blocks until it has a reader. */
    OutputStream open() throws IOException {
        return pipe == null ? file : pipe.open();
    }

    @Override
    public void close() throws IOException {
        (pipe == null ? file : pipe).close();
    }

    @Override
    public String toString() {
        return path.toString();
    }
}

package dev.airocbridge.hci.util;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A FIFO, a named pipe or a device as an output. Opening and writing wait for its reader, and {@link #close} ends
 * either wait. Safe for any thread.
 */
public final class Pipe implements Closeable {
    private static final Duration STALL = Duration.ofSeconds(5);
    private static final Duration LONGEST_WRITE = Duration.ofMinutes(10);
    private static final int SPOOL_BYTES = 1 << 16;

    private final Path path;
    private @Nullable OutputStream out;
    private boolean opening;
    private boolean closed;

    public Pipe(Path path) {
        this.path = path;
    }

    public static boolean isAt(Path path) {
        return path.toString().startsWith("\\\\.\\pipe\\")
                || (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path));
    }

    /** A file's content, written piece by piece so that it need not fit in memory. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /** Like {@link Files#write}, but if the path is a pipe, it gives up on a reader who takes nothing for 5 s. */
    public static void writeFile(Path path, byte[] bytes) throws IOException {
        writeFile(path, out -> out.write(bytes));
    }

    /** Like {@link #writeFile(Path, byte[])}, for content that is made as it is written. */
    public static void writeFile(Path path, Content content) throws IOException {
        if (!isAt(path)) {
            try (OutputStream out = Files.newOutputStream(path)) {
                content.writeTo(out);
            }
            return;
        }
        try (Pipe pipe = new Pipe(path);
                Spool spool = new Spool(SPOOL_BYTES, Duration.ZERO)) {
            spool.start("airoc-write " + path, pipe::open, failure -> {});
            Feeder feeder = new Feeder(spool);
            content.writeTo(feeder);
            if (feeder.leftOut > 0 || !spool.drain(STALL, LONGEST_WRITE)) {
                throw spool.failure()
                        .orElseGet(() -> new IOException(pipe.whyBehind() + "; the last "
                                + (spool.backlog() + feeder.leftOut) + " bytes were not written"));
            }
        }
    }

    /** Fills a spool, and waits when it is full. Once the reader has stalled, it only counts the rest. */
    private static final class Feeder extends OutputStream {
        private final Spool spool;
        private long leftOut;

        Feeder(Spool spool) {
            this.spool = spool;
        }

        @Override
        public void write(int value) {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            int done = 0;
            while (done < length && leftOut == 0) {
                int part = Math.min(length - done, SPOOL_BYTES);
                if (spool.offer(bytes, offset + done, part)) {
                    done += part;
                } else if (spool.failure().isPresent() || !spool.drain(STALL, LONGEST_WRITE)) {
                    break;
                }
            }
            leftOut += length - done;
        }
    }

    /** Why bytes are still waiting, for a message. */
    public synchronized String whyBehind() {
        return out == null ? "nobody has opened the pipe to read it" : "the pipe's reader did not keep up";
    }

    /** Opens the stream, once. For a FIFO this blocks until it has a reader. */
    public OutputStream open() throws IOException {
        synchronized (this) {
            if (closed) {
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
}

package dev.airocbridge.hci.snoop;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.util.Spool;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Writes packets and lines of text to a capture file or a FIFO, from a thread of its own. A failed write or a reader who
 * does not read costs part of the capture, never the link, and {@link #failure()} says so. Safe for any thread.
 */
public class CaptureWriter implements Capture, AutoCloseable {
    /** The buffer's size: about ten seconds of traffic at 3 Mbaud. */
    private static final int BACKLOG = 4 << 20;

    /** The longest H4 packet. Longer text is cut. */
    static final int LONGEST = 5 + 0xFFFF;

    private static final int LONGEST_TEXT = 16 << 10;
    private static final int FRAMING = 128;
    private static final Duration LINGER = Duration.ofMillis(20);
    private static final Duration PIPE_STALL = Duration.ofSeconds(2);
    private static final Duration DISK_STALL = Duration.ofSeconds(5);
    private static final Duration LONGEST_CLOSE = Duration.ofSeconds(10);

    private final CaptureFile file;
    private final CaptureFormat format;
    private final Timebase time;
    private final long originMicros;
    private final Spool spool = new Spool(BACKLOG, LINGER);
    private final ByteBuffer buffer = ByteBuffer.allocate(LONGEST + FRAMING);
    private long dropped;
    private boolean begun;
    private boolean ended;
    private volatile @Nullable BluetoothException failure;

    CaptureWriter(Path path, CaptureFormat format, Timebase time, long unixMillis) {
        file = new CaptureFile(path);
        this.format = format;
        this.time = time;
        originMicros = unixMillis * 1000 - time.nanoTime() / 1000;
        format.header(buffer);
        spool.offer(buffer.array(), 0, buffer.position());
    }

    /**
     * A capture in the format that the name's ending asks for: {@code .pcap}, {@code .pcapng}, or else btsnoop. It
     * keeps the file's old contents until {@link #begin()}, and does not wait for a FIFO's reader.
     *
     * @throws BadFileException if the file cannot be written
     */
    public static CaptureWriter open(Path file, Timebase time) {
        return new CaptureWriter(file, formatOf(file, false), time, System.currentTimeMillis());
    }

    /** Like {@link #open}, for a capture that also takes {@link #text}. btsnoop has no place for text. */
    public static CaptureWriter openWithText(Path file, Timebase time) {
        return new CaptureWriter(file, formatOf(file, true), time, System.currentTimeMillis());
    }

    static CaptureFormat formatOf(Path file, boolean text) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        if (name.endsWith(".pcapng")) {
            return new Pcapng(text);
        }
        return name.endsWith(".pcap") ? new Pcap(text) : new Btsnoop();
    }

    /**
     * Empties the file and starts writing. Call it once the port is open: if the port is busy, the file may be the
     * capture of the program that has it.
     */
    public synchronized void begin() {
        if (!begun && !ended) {
            try {
                file.empty();
                startWriting();
            } catch (IOException e) {
                fail(e);
                abandon();
            }
        }
    }

    private void startWriting() {
        if (!begun) {
            begun = true;
            spool.start("airoc-capture " + file, file::open, this::fail);
        }
    }

    /** Closes without having written anything. */
    public synchronized void abandon() {
        ended = true;
        release();
    }

    @Override
    public synchronized void record(boolean received, byte[] bytes, int offset, int length) {
        if (length > 0) {
            format.packet(buffer.clear(), micros(), dropped, received, bytes, offset, Math.min(length, LONGEST));
            submit();
        }
    }

    @Override
    public synchronized void text(String line) {
        byte[] utf8 = line.getBytes(StandardCharsets.UTF_8);
        format.text(buffer.clear(), micros(), Arrays.copyOf(utf8, Math.min(utf8.length, LONGEST_TEXT)));
        submit();
    }

    private long micros() {
        return originMicros + time.nanoTime() / 1000;
    }

    private void submit() {
        int length = buffer.position();
        if (ended || length == 0 || failure != null) {
            return;
        }
        // A disk that is merely slow is waited for, and on a virtual clock so is a pipe's reader.
        if (begun && (!file.isPipe() || time instanceof VirtualClock)) {
            spool.awaitRoom(length, stall());
        }
        if (!spool.offer(buffer.array(), 0, length) && spool.failure().isEmpty() && dropped++ == 0) {
            LoggerFactory.getLogger(CaptureWriter.class)
                    .warn("the capture {} is losing packets: {}. The link goes on.", file, file.whyBehind());
        }
    }

    private Duration stall() {
        return file.isPipe() ? PIPE_STALL : DISK_STALL;
    }

    /** In real time, records are written within moments anyway. On a virtual clock this waits until a file has them. */
    public synchronized void flush() {
        if (!ended && time instanceof VirtualClock && !file.isPipe()) {
            startWriting();
            spool.awaitRoom(BACKLOG, DISK_STALL);
        }
    }

    /** Why the capture is incomplete. It is final after {@link #close()}. */
    public Optional<BluetoothException> failure() {
        return Optional.ofNullable(failure);
    }

    /** Writes the rest, for as long as the disk or the pipe's reader keeps taking it. */
    @Override
    public synchronized void close() {
        if (ended) {
            return;
        }
        ended = true;
        startWriting();
        boolean whole = file.isPipe() ? spool.drain(PIPE_STALL, LONGEST_CLOSE) : spool.awaitRoom(BACKLOG, DISK_STALL);
        spool.failure().ifPresent(this::fail);
        if (!whole || dropped > 0) {
            String packets = dropped > 0 ? "; " + dropped + " packets were left out" : "";
            String rest = whole ? "" : "; the last " + spool.backlog() + " bytes were not written";
            fail(new IOException(file.whyBehind() + packets + rest));
        }
        release();
    }

    private void release() {
        spool.close();
        try {
            file.close();
        } catch (IOException e) {
            if (begun) {
                fail(e);
            }
        }
    }

    private void fail(IOException cause) {
        String message = "the capture " + file + " is incomplete: " + cause.getMessage();
        synchronized (file) { // not this writer's lock, which is held while others wait for the spool's thread
            if (failure != null) {
                return;
            }
            failure = new BluetoothException(message, cause);
        }
        LoggerFactory.getLogger(CaptureWriter.class).error(message);
    }
}

package dev.airocbridge.cli.common;

import dev.airocbridge.hci.util.Spool;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.Charset;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Standard output or standard error, written by a thread of its own, so that a reader who has stopped cannot hold the
 * stack up. Text that finds the backlog full is dropped and counted, unless it comes from a thread that may wait: the
 * command's own for its results, and one that does nothing but print. Safe for any thread.
 */
public final class StandardStream extends Writer {
    private static final int BACKLOG = 1 << 20;
    private static final int PIECE = 8 << 10;
    private static final long POLL_MILLIS = 1;
    private static final Duration MOMENT = Duration.ofMillis(300);
    private static final Duration FOR_EVER = Duration.ofDays(3650);

    private static final Duration MESSAGES_STALL = Duration.ofSeconds(2);
    private static final Duration TIMED_RESULTS_STALL = Duration.ofSeconds(10);

    private static final ThreadLocal<Boolean> ONLY_PRINTS = ThreadLocal.withInitial(() -> false);

    private final Spool spool = new Spool(2 * PIECE, BACKLOG, Duration.ZERO);
    private final Charset charset;
    private final boolean results;
    private final Thread command = Thread.currentThread();
    private final StringBuilder pending = new StringBuilder();
    private @Nullable StandardStream other;
    private boolean otherIsBehind;
    private long dropped;
    private long untold;

    /** The stream is given up once its reader has taken nothing for this long. */
    private volatile Duration stall;

    private StandardStream(OutputStream target, Charset charset, boolean results) {
        this.charset = charset;
        this.results = results;
        stall = results ? FOR_EVER : MESSAGES_STALL;
        spool.start(results ? "airoc-stdout" : "airoc-stderr", () -> target, failure -> {});
    }

    /** Standard error. Call it on the command's thread. */
    public static StandardStream forMessages(OutputStream target, Charset charset) {
        return new StandardStream(target, charset, false);
    }

    /** Standard output. What the command prints on the two stays in order, as long as both are read. */
    public static StandardStream forResults(OutputStream target, Charset charset, StandardStream messages) {
        StandardStream stream = new StandardStream(target, charset, true);
        stream.other = messages;
        messages.other = stream;
        return stream;
    }

    /** Declares that the calling thread does nothing but print. Its {@code flush} then waits for the reader. */
    public static void letThisThreadWait() {
        ONLY_PRINTS.set(true);
    }

    /**
     * A PrintWriter for this stream.
     *
     * @param filter this stream, or a writer that leads to it
     */
    public Printer printer(Writer filter) {
        return new Printer(filter);
    }

    /** A {@link PrintWriter} that knows its stream. */
    public final class Printer extends PrintWriter {
        private Printer(Writer filter) {
            super(filter, true);
            lock = StandardStream.this; // the only lock, so that a thread that waits for room lets others pass
        }

        /** True while there is no point in waiting for the reader. */
        public boolean isGivenUp() {
            return spool.isStalled(stall);
        }

        /** For a command that was told how long to run, and so must end even if its results are not read. */
        void limitWaiting() {
            stall = TIMED_RESULTS_STALL;
        }
    }

    /** For {@code System.err}, to which the log goes. */
    public PrintStream asPrintStream() {
        OutputStream bytes = new OutputStream() {
            @Override
            public void write(int value) {
                write(new byte[] {(byte) value}, 0, 1);
            }

            @Override
            public void write(byte[] part, int offset, int length) {
                offer(part, offset, length);
            }
        };
        return new PrintStream(bytes, true, charset);
    }

    /**
     * Overridden because {@link Writer}'s version shares a buffer under a lock, and neither would survive a wait for
     * room.
     */
    @Override
    public void write(String text, int offset, int length) {
        write(text.toCharArray(), offset, length);
    }

    @Override
    public void write(int character) {
        write(new char[] {(char) character}, 0, 1);
    }

    @Override
    public synchronized void write(char[] text, int offset, int length) {
        for (int i = offset; i < offset + length; i++) {
            pending.append(text[i]);
            int limit = text[i] == '\n' ? PIECE : 8 * PIECE;
            if (pending.length() >= limit && !Character.isHighSurrogate(text[i])) {
                submit();
            }
        }
    }

    @Override
    public synchronized void flush() throws IOException {
        submit();
        while (ONLY_PRINTS.get() && spool.backlog() > 0 && spool.failure().isEmpty()) {
            if (!pause()) {
                break;
            }
        }
        if (spool.failure().isPresent()) {
            throw spool.failure().get();
        }
    }

    private void submit() {
        if (pending.isEmpty()) {
            return;
        }
        byte[] bytes = pending.toString().getBytes(charset);
        pending.setLength(0);
        boolean isCommand = Thread.currentThread() == command;
        if (isCommand) {
            awaitOther();
        }
        boolean mayWait = ONLY_PRINTS.get() || (isCommand && results);
        while (mayWait
                && BACKLOG - spool.backlog() < bytes.length
                && spool.failure().isEmpty()) {
            mayWait = !spool.isStalled(Shutdown.isUnderWay() ? MOMENT : stall) && pause();
        }
        offer(bytes, 0, bytes.length);
    }

    /**
     * Lets the other stream catch up, since both often go to one terminal. A reader who is behind costs one short wait,
     * not one for each line.
     */
    private void awaitOther() {
        long deadline = System.nanoTime() + MOMENT.toNanos();
        while (other != null && other.spool.backlog() > 0) {
            if (otherIsBehind || System.nanoTime() - deadline > 0 || !pause()) {
                otherIsBehind = true;
                return;
            }
        }
        otherIsBehind = false;
    }

    /** Lets go of the lock for a moment. False if the thread is interrupted. */
    @SuppressWarnings("WaitNotInLoop") // each caller has the loop
    private boolean pause() {
        try {
            wait(spool.isStalled(MOMENT) ? 50 * POLL_MILLIS : POLL_MILLIS);
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private synchronized void offer(byte[] bytes, int offset, int length) {
        tellOfGap();
        if (untold > 0 || !spool.offer(bytes, offset, length)) {
            dropped += length;
            untold += results ? 0 : length;
        }
    }

    /**
     * Writes a warning in place of dropped messages, once the backlog is half empty, so that one gap is reported once.
     */
    private void tellOfGap() {
        if (untold > 0 && spool.backlog() < BACKLOG / 2) {
            byte[] note = "%nwarning: %s bytes of messages are missing here, because standard error was not read%n"
                    .formatted(untold)
                    .getBytes(charset);
            spool.offer(note, 0, note.length);
            untold = 0;
        }
    }

    /**
     * Waits for the reader to take the rest, though after Ctrl-C only for a moment. Returns how many bytes were not
     * written. A stream that failed counts none, since its reader may simply have seen enough.
     */
    public long finish() {
        synchronized (this) {
            submit();
        }
        spool.drain(stall, FOR_EVER);
        synchronized (this) {
            tellOfGap();
        }
        spool.drain(MOMENT, MOMENT);
        synchronized (this) {
            return spool.failure().isPresent() ? 0 : dropped + spool.backlog();
        }
    }

    @Override
    public void close() {
        spool.close();
    }
}

package dev.airocbridge.hci.util;

import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A buffer of bounded size whose own thread writes it to a stream. Only that thread can be stuck on a reader who has
 * stopped reading. Safe for any thread. Its times are real ones on any clock, since the reader is real.
 */
public final class Spool implements AutoCloseable {
    /** The longest write. A pipe makes room a page at a time, so a longer one would hide a slow reader's progress. */
    public static final int CHUNK = 4096;

    private static final long POLL_MILLIS = 20;
    private static final long HURRIED_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

    /** Opens the stream on the spool's thread, where it may block. The spool never closes it. */
    public interface Target {
        OutputStream open() throws IOException;
    }

    private final int capacity;
    private final Duration linger;
    private byte[] ring;
    private long accepted;
    private long written;
    private long progressAt;
    private int waiters;
    private boolean closed;
    private @Nullable IOException failure;

    /** Where the next write starts. Only the spool's thread uses these. */
    private byte[] writingFrom = {};

    private int writingAt;

    /**
     * Makes a spool of this many bytes.
     *
     * @param linger how long the first bytes wait for more, which saves a wake-up and a write for each small piece
     */
    public Spool(int capacity, Duration linger) {
        this(capacity, capacity, linger);
    }

    /** Makes a spool that starts small, and grows to its capacity the first time that it needs more room. */
    public Spool(int firstSize, int capacity, Duration linger) {
        ring = new byte[firstSize];
        this.capacity = capacity;
        this.linger = linger;
    }

    /** Starts the thread. If the stream fails, the listener hears of it there, and nothing more is accepted. */
    public synchronized void start(String threadName, Target target, Consumer<IOException> onFailure) {
        progressAt = System.nanoTime();
        Thread thread = new Thread(() -> run(target, onFailure), threadName);
        thread.setDaemon(true);
        thread.start();
    }

    /** Takes all of the bytes or none. It never waits, and allocates only to grow. */
    public synchronized boolean offer(byte[] bytes, int offset, int length) {
        if (isEnded() || length > capacity - backlog()) {
            return false;
        }
        if (length > ring.length - backlog()) {
            grow();
        }
        if (backlog() == 0) {
            progressAt = System.nanoTime();
            notifyAll();
        }
        int at = (int) (accepted % ring.length);
        int first = Math.min(length, ring.length - at);
        System.arraycopy(bytes, offset, ring, at, first);
        System.arraycopy(bytes, offset + first, ring, 0, length - first);
        accepted += length;
        return true;
    }

    /** The old ring stays as it is, since the thread may be writing from it. */
    private void grow() {
        byte[] larger = new byte[capacity];
        for (long position = written; position < accepted; position++) {
            larger[(int) (position % capacity)] = ring[(int) (position % ring.length)];
        }
        ring = larger;
    }

    /** How many accepted bytes are not known to have been written. */
    public synchronized int backlog() {
        return (int) (accepted - written);
    }

    /** True if bytes are waiting, and the stream has taken none for this long. */
    public synchronized boolean isStalled(Duration time) {
        return backlog() > 0 && System.nanoTime() - progressAt >= time.toNanos();
    }

    public synchronized Optional<IOException> failure() {
        return Optional.ofNullable(failure);
    }

    /** Waits for room, unless the stream has stalled for that long. An interrupt is kept for later. */
    public synchronized boolean awaitRoom(int length, Duration stall) {
        boolean interrupted = false;
        while (length > capacity - backlog() && !isEnded() && !isStalled(stall)) {
            interrupted |= pause();
        }
        restore(interrupted);
        return length <= capacity - backlog();
    }

    /**
     * Waits until all that was accepted so far is written, and says whether it is. It gives up when the stream has
     * stalled, or at the limit. After an interrupt, or once the JVM is shutting down, it waits only a moment more.
     */
    public synchronized boolean drain(Duration stall, Duration limit) {
        long goal = accepted;
        long start = System.nanoTime();
        long patientAt = start;
        boolean interrupted = false;
        while (written < goal && !isEnded() && !isStalled(stall)) {
            long now = System.nanoTime();
            boolean hurried = interrupted || isJvmStopping();
            patientAt = hurried ? patientAt : now;
            if (now - start >= limit.toNanos() || (hurried && now - Math.min(patientAt, progressAt) >= HURRIED_NANOS)) {
                break;
            }
            interrupted |= pause();
        }
        restore(interrupted);
        return written >= goal;
    }

    /** Gives up what is unwritten. The thread ends once its present write returns. */
    @Override
    public synchronized void close() {
        closed = true;
        notifyAll();
    }

    private boolean isEnded() {
        return closed || failure != null;
    }

    /** Waits briefly, and returns true if it was interrupted. */
    @SuppressWarnings("WaitNotInLoop") // each caller has the loop
    private boolean pause() {
        if (waiters++ == 0) {
            notifyAll(); // ends the lingering
        }
        try {
            wait(POLL_MILLIS);
            return false;
        } catch (InterruptedException e) {
            return true;
        } finally {
            waiters--;
        }
    }

    private static void restore(boolean interrupted) {
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Whether the JVM is shutting down. The JDK tells this only by refusing to change its hooks. */
    private static boolean isJvmStopping() {
        try {
            Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
            return false;
        } catch (IllegalStateException stopping) {
            return true;
        }
    }

    private void run(Target target, Consumer<IOException> onFailure) {
        try {
            OutputStream out = target.open();
            for (int length = next(0); length > 0; length = next(length)) {
                out.write(writingFrom, writingAt, length);
            }
        } catch (IOException e) {
            if (fail(e)) {
                onFailure.accept(e);
            }
        } catch (InterruptedException e) {
            close();
        }
    }

    /** Counts the last write, and waits for the length of the next, which is 0 once the spool is closed. */
    private synchronized int next(int done) throws InterruptedException {
        written += done;
        if (done > 0) {
            progressAt = System.nanoTime();
        }
        if (waiters > 0) {
            notifyAll();
        }
        while (backlog() == 0 && !closed) {
            wait();
            if (waiters == 0 && !closed) {
                TimeUnit.NANOSECONDS.timedWait(this, linger.toNanos());
            }
        }
        writingFrom = ring;
        writingAt = (int) (written % ring.length);
        return closed ? 0 : Math.min(Math.min(backlog(), CHUNK), ring.length - writingAt);
    }

    private synchronized boolean fail(IOException cause) {
        if (!closed) {
            failure = cause;
            notifyAll();
        }
        return !closed;
    }
}

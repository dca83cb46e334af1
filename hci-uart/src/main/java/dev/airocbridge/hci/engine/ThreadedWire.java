package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.transport.Transport;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Two equal threads that pass the reading between them.
 *
 * <p>The thread that reads a credit spends it at once, with no hand-off. It gives up the right to read while it writes,
 * so if flow control blocks that write the other thread takes over, and input still drains. Otherwise the second thread
 * stands by, and writes what arrives while credits are idle. No user's thread, and no timer, can be stuck in a write.
 */
final class ThreadedWire extends Wire {
    private static final Duration STANDBY_TIME = Duration.ofMillis(100);
    private static final long BLOCKED_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long STALL_SECONDS = 5;

    private final long standbyNanos;
    private final AtomicBoolean reading = new AtomicBoolean();
    private final AtomicBoolean writing = new AtomicBoolean();
    private volatile boolean dirty = true;
    private volatile long writingSince = TimeSource.NEVER;
    private volatile long lastHeld;
    private volatile long standbyUntil;
    private volatile @Nullable Thread standby;
    private volatile @Nullable Thread heldReader;

    ThreadedWire(Parts parts, Transport transport) {
        this(parts, transport, STANDBY_TIME);
    }

    /**
     * Makes the wire, whose threads start later.
     *
     * @param standbyTime how long a thread that nobody wakes sleeps before it looks whether the other is stuck
     */
    ThreadedWire(Parts parts, Transport transport, Duration standbyTime) {
        super(parts, transport);
        standbyNanos = standbyTime.toNanos();
    }

    @Override
    void start() {
        parts.loop().time().background("airoc-io-a " + parts.name(), this::run);
        parts.loop().time().background("airoc-io-b " + parts.name(), this::run);
    }

    @Override
    void kick() {
        dirty = true;
        if (!writing.get()) {
            LockSupport.unpark(standby);
        }
    }

    @Override
    void resume() {
        LockSupport.unpark(heldReader);
    }

    @Override
    void stop() {
        super.stop();
        LockSupport.unpark(standby);
        LockSupport.unpark(heldReader);
    }

    @Override
    boolean isWriteBlocked() {
        return parts.loop().nanoTime() - writingSince > BLOCKED_NANOS;
    }

    private void run() {
        try {
            while (!stopped) {
                if (reading.compareAndSet(false, true)) {
                    read();
                    reading.set(false);
                } else {
                    standBy();
                }
                flush();
            }
        } catch (IOException | RuntimeException e) {
            lose(e);
        }
    }

    private void read() throws IOException {
        if (held) {
            heldReader = Thread.currentThread();
            if (parts.ring().backlog() == RxRing.SLOTS) {
                LockSupport.parkNanos(this, standbyNanos);
            }
            lastHeld = parts.loop().nanoTime();
        }
        if (!receive()) {
            onSilence();
        }
    }

    private void standBy() {
        long now = parts.loop().nanoTime();
        standbyUntil = now + standbyNanos;
        standby = Thread.currentThread();
        boolean otherWrites = writing.get(); // the writer then handles new data and the transport's deadline
        long until = otherWrites ? standbyUntil : Math.min(standbyUntil, transport.deadline());
        if ((otherWrites || !dirty) && !stopped) {
            standbyUntil = until;
            LockSupport.parkNanos(this, until - now);
        }
    }

    /**
     * Writes all that can be sent. If the other thread is writing, this one leaves {@code dirty} set, and the writer
     * checks it again before it stops.
     */
    private void flush() throws IOException {
        dirty = true;
        while (dirty && !stopped) {
            if (!writing.compareAndSet(false, true)) {
                watchWriter();
                return;
            }
            do {
                dirty = false;
                writingSince = parts.loop().nanoTime();
            } while (transmit(writingSince) && !stopped);
            writingSince = TimeSource.NEVER;
            writing.set(false);
            if (transport.deadline() < standbyUntil && Thread.currentThread() != standby) {
                LockSupport.unpark(standby);
            }
        }
    }

    /**
     * Reports a fault if a write has been blocked for too long. Time in which we paused reading does not count, as the
     * controller may stop listening then.
     */
    private void watchWriter() {
        long blocked = parts.loop().nanoTime() - Math.max(writingSince, lastHeld);
        if (blocked > TimeUnit.SECONDS.toNanos(STALL_SECONDS)) {
            parts.onFault()
                    .accept(new ControllerException(
                            ControllerException.Kind.STALLED,
                            "flow control has blocked a write to " + parts.name() + " for " + STALL_SECONDS
                                    + " s. The chip is holding CTS off: reset it, and check the RTS/CTS wiring."));
        }
    }
}

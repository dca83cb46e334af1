package dev.airocbridge.channel.internal;

import dev.airocbridge.att.Value;
import dev.airocbridge.att.internal.ValueView;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.time.internal.Waiters;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.l2cap.CreditChannel;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A channel's received SDUs. A listener sees each where it lies. Without one they wait in a circular buffer, with their
 * credits withheld, which is what bounds that buffer.
 *
 * <pre>
 * length(2) credits(2) SDU(length)
 * </pre>
 */
final class Inbox {
    private static final int HEADER = 4;

    /** The buffer starts with room for all that the credits allow, up to this. Beyond it, it grows as needed. */
    private static final int MAX_FIRST_SIZE = 1 << 20;

    private final CreditChannel channel;
    private final EventLoop loop;
    private final int credits;
    private final AtomicReference<@Nullable Listener> listener = new AtomicReference<>();

    // Stack thread.
    private final ValueView view = new ValueView();
    private byte[] handedOver = {};

    private final Waiters readers = new Waiters();

    // Written under the lock.
    private final byte[] header = new byte[HEADER];
    private byte[] buffer = {};
    private int head;
    private volatile int used;
    private boolean closed;

    /**
     * Wraps a consumer. It has an identity of its own, so that an old registration cannot remove a new one of the same
     * consumer.
     */
    private static final class Listener {
        final Consumer<? super Value> consumer;

        Listener(Consumer<? super Value> consumer) {
            this.consumer = consumer;
        }
    }

    Inbox(CreditChannel channel, int credits) {
        this.channel = channel;
        this.loop = channel.link().loop();
        this.credits = credits;
    }

    Registration listen(Consumer<? super Value> consumer) {
        Listener added = new Listener(consumer);
        if (!listener.compareAndSet(null, added)) {
            throw new IllegalStateException("this channel has a listener already: close its registration first");
        }
        loop.execute(this::handOverWaiting);
        return () -> listener.compareAndSet(added, null);
    }

    /** Delivers a received SDU, or buffers it if there is no listener. Stack thread. */
    void add(byte[] bytes, int offset, int length) {
        if (used > 0) {
            handOverWaiting();
        }
        Listener current = listener.get();
        if (current != null && used == 0) {
            deliver(current, bytes, offset, length);
        } else {
            keep(bytes, offset, length);
        }
    }

    /** Stack thread. */
    void onClosed() {
        synchronized (this) {
            closed = true;
        }
        readers.wakeAll();
        handOverWaiting();
    }

    private void handOverWaiting() {
        for (Listener current = listener.get(); current != null && used > 0; current = listener.get()) {
            if (handedOver.length < channel.receiveMtu()) {
                handedOver = new byte[channel.receiveMtu()];
            }
            int length = poll(handedOver);
            if (length >= 0) {
                deliver(current, handedOver, 0, length);
            }
        }
    }

    private void deliver(Listener to, byte[] bytes, int offset, int length) {
        try {
            to.consumer.accept(view.wrap(0, bytes, offset, length));
        } catch (RuntimeException | Error e) {
            loop.callbackFailed(e);
        } finally {
            view.release();
        }
    }

    int receive(byte[] target, Duration timeout) {
        if (listener.get() != null) {
            throw new IllegalStateException("this channel's SDUs go to its listener: close that registration first");
        }
        int length = poll(target);
        return length == L2capChannel.TIMED_OUT && !timeout.isZero() ? await(target, timeout) : length;
    }

    private int await(byte[] target, Duration timeout) {
        TimeSource time = loop.time();
        long deadline = time.deadline(timeout);
        readers.join();
        try {
            int length = poll(target);
            while (length == L2capChannel.TIMED_OUT && time.mayWait() && time.nanoTime() < deadline) {
                time.parkUntil(deadline);
                length = poll(target);
            }
            return length;
        } finally {
            readers.leave();
        }
    }

    private int poll(byte[] target) {
        int length;
        int withheld;
        synchronized (this) {
            if (used == 0) {
                return closed ? L2capChannel.END : L2capChannel.TIMED_OUT;
            }
            copyOut(0, header, HEADER);
            length = Bytes.u16(header, 0);
            withheld = Bytes.u16(header, 2);
            if (length > target.length) {
                throw new IllegalArgumentException(
                        "the next SDU has " + length + " bytes, but the array holds only " + target.length);
            }
            copyOut(HEADER, target, length);
            int left = used - HEADER - length;
            head = left == 0 ? 0 : wrap(head + HEADER + length); // a reader that keeps up stays in the CPU's cache
            used = left;
        }
        channel.release(withheld);
        return length;
    }

    private void keep(byte[] bytes, int offset, int length) {
        int withheld = channel.withhold(length);
        synchronized (this) {
            int filled = used;
            if (filled + HEADER + length > buffer.length) {
                grow(filled + HEADER + length);
            }
            Bytes.put16(header, 0, length);
            Bytes.put16(header, 2, withheld);
            copyIn(filled, header, 0, HEADER);
            copyIn(filled + HEADER, bytes, offset, length);
            used = filled + HEADER + length;
        }
        readers.wakeAll();
    }

    private void grow(int needed) {
        int most = credits * (channel.receiveMps() + HEADER) + HEADER + channel.receiveMtu();
        byte[] larger = new byte[Math.max(needed, Math.min(most, Math.max(MAX_FIRST_SIZE, 2 * needed)))];
        copyOut(0, larger, used);
        buffer = larger;
        head = 0;
    }

    private void copyIn(int position, byte[] source, int offset, int length) {
        int at = wrap(head + position);
        int first = Math.min(length, buffer.length - at);
        System.arraycopy(source, offset, buffer, at, first);
        System.arraycopy(source, offset + first, buffer, 0, length - first);
    }

    private void copyOut(int position, byte[] target, int length) {
        int at = wrap(head + position);
        int first = Math.min(length, buffer.length - at);
        System.arraycopy(buffer, at, target, 0, first);
        System.arraycopy(buffer, 0, target, first, length - first);
    }

    private int wrap(int index) {
        return index >= buffer.length ? index - buffer.length : index;
    }
}

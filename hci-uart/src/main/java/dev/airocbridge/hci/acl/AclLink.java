package dev.airocbridge.hci.acl;

import dev.airocbridge.hci.transport.Packets;
import dev.airocbridge.hci.util.Bytes;
import java.lang.invoke.VarHandle;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * One ACL connection's data path. A new connection gets a new object even if its handle is reused, so that nothing
 * queued for the old one can reach it.
 */
public final class AclLink {
    private static final int FIRST_NON_FLUSHABLE = 0x0000;
    private static final int CONTINUING = 0x1000;
    private static final int FIRST_FLUSHABLE = 0x2000;

    private final AclScheduler scheduler;
    private final int handle;
    private final boolean le;
    final BufferPool pool;
    private volatile @Nullable PduSource source;
    private volatile boolean ready;
    private volatile boolean open = true;
    private @Nullable AclReceiver receiver;
    private @Nullable Runnable onFirstData;

    // Under the scheduler's lock.
    private final Queue<Milestone> milestones = new ArrayDeque<>();
    private byte[] staged = new byte[Packets.MAX_SIZE];
    private int stagedAt;
    private int stagedEnd;
    private long sent;
    private long completed;
    private int lastReported;

    private record Milestone(long packets, Runnable action) {}

    AclLink(AclScheduler scheduler, int handle, boolean le, BufferPool pool) {
        this.scheduler = scheduler;
        this.handle = handle;
        this.le = le;
        this.pool = pool;
    }

    public int handle() {
        return handle;
    }

    /**
     * Whether the link is up. It turns false when Disconnection Complete is read, which can be before the stack's
     * thread handles it.
     */
    public boolean isOpen() {
        return open;
    }

    /** The most data bytes in one ACL packet. */
    public int fragmentSize() {
        return pool.size;
    }

    /** The data bytes that all of the controller's buffers for this link's transport hold together. */
    public int bufferBytes() {
        return pool.size * pool.count;
    }

    /** Connects the link to L2CAP. Stack thread only, while the connection event is being handled. */
    public void attach(PduSource newSource, AclReceiver newReceiver) {
        source = newSource;
        receiver = newReceiver;
    }

    /** Runs the action once, just before the link's first data is delivered. Stack thread only. */
    public void beforeFirstData(Runnable action) {
        onFirstData = action;
    }

    /** Passes one incoming fragment to the receiver. Stack thread only. */
    public void deliver(boolean first, byte[] bytes, int offset, int length) {
        Runnable action = onFirstData;
        if (action != null) {
            onFirstData = null;
            action.run();
        }
        if (receiver != null) {
            receiver.onFragment(first, bytes, offset, length);
        }
    }

    /** Says that the source has something new. Any thread. It wakes a writer only if the link had nothing to send. */
    public void signal() {
        VarHandle.fullFence(); // the source's store must not pass the load below; see poll
        if (!ready) {
            ready = true;
            if (pool.hasCredits) {
                scheduler.kick();
            }
        }
    }

    /** The number of this link's packets that the controller has not completed yet. Any thread. */
    public int packetsInController() {
        synchronized (scheduler) {
            return outstanding();
        }
    }

    /**
     * Runs the action once the controller has completed every PDU taken from the source so far; never, if the link
     * closes first. It may run on an I/O thread, so it must only hand work on.
     */
    public void whenCompleted(Runnable action) {
        synchronized (scheduler) {
            long packets = sent + (stagedEnd - stagedAt + pool.size - 1) / Math.max(1, pool.size);
            if (open) {
                milestones.add(new Milestone(packets, action));
                complete(0);
            }
        }
    }

    /** The count in the controller's latest Number Of Completed Packets event for this link. Any thread. */
    public int lastReported() {
        synchronized (scheduler) {
            return lastReported;
        }
    }

    boolean isReady() {
        return ready;
    }

    int outstanding() {
        return (int) (sent - completed);
    }

    void complete(int packets) {
        completed += packets;
        lastReported = packets > 0 ? packets : lastReported;
        while (!milestones.isEmpty() && milestones.peek().packets() <= completed) {
            milestones.remove().action().run();
        }
    }

    void close() {
        open = false;
        completed = sent;
        milestones.clear();
    }

    /** Writes one ACL packet and returns its size, or 0. A PDU that fits goes straight into the target. */
    int poll(byte[] target, int offset) {
        int data = offset + Packets.ACL_HEADER;
        int flags = CONTINUING;
        if (stagedAt == stagedEnd) {
            PduSource from = source;
            int size = from == null ? 0 : from.peek();
            if (size == 0) {
                // Look again after clearing the flag, or a producer that saw it set would wake nobody.
                ready = false;
                VarHandle.fullFence();
                from = source;
                size = from == null ? 0 : from.peek();
            }
            if (from == null || size == 0) {
                return 0;
            }
            if (!ready) {
                ready = true;
            }
            flags = le ? FIRST_NON_FLUSHABLE : FIRST_FLUSHABLE;
            if (size <= pool.size) {
                from.take(target, data);
                return finish(target, offset, flags, size);
            }
            if (size > staged.length) {
                staged = new byte[size];
            }
            from.take(staged, 0);
            stagedAt = 0;
            stagedEnd = size;
        }
        int length = Math.min(pool.size, stagedEnd - stagedAt);
        System.arraycopy(staged, stagedAt, target, data, length);
        stagedAt += length;
        return finish(target, offset, flags, length);
    }

    private int finish(byte[] target, int offset, int flags, int length) {
        target[offset] = Packets.ACL;
        Bytes.put16(target, offset + 1, handle | flags);
        Bytes.put16(target, offset + 3, length);
        sent++;
        return Packets.ACL_HEADER + length;
    }
}

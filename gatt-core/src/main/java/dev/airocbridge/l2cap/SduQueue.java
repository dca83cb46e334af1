package dev.airocbridge.l2cap;

import dev.airocbridge.hci.acl.PduSource;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import org.jspecify.annotations.Nullable;

/** Ready-made SDUs, such as responses, on their way from the stack's thread to the I/O thread. */
public final class SduQueue implements PduSource {
    /** The most SDUs that may wait. Only a peer that keeps asking without taking our responses reaches it. */
    static final int LIMIT = 256;

    private final Channel channel;
    private final Queue<byte[]> queue = new ArrayBlockingQueue<>(LIMIT);
    private volatile boolean mayHaveMore;
    private byte @Nullable [] next;

    public SduQueue(Channel channel) {
        this.channel = channel;
    }

    /** Queues the SDU, which must not change afterwards. On overflow the channel is closed. */
    public void add(byte[] sdu) {
        if (queue.offer(sdu)) {
            mayHaveMore = true;
            channel.signal();
        } else {
            channel.close();
        }
    }

    /**
     * The size of the next SDU, or 0. It is asked before every streamed value, so an empty queue costs one volatile
     * read.
     */
    @Override
    public int peek() {
        if (next == null && mayHaveMore) {
            mayHaveMore = false;
            next = queue.poll();
            if (next != null) {
                mayHaveMore = true;
            }
        }
        return next == null ? 0 : next.length;
    }

    /** The number of SDUs that wait. I/O thread. */
    public int size() {
        return queue.size() + (next == null ? 0 : 1);
    }

    @Override
    public void take(byte[] target, int offset) {
        if (next != null) {
            System.arraycopy(next, 0, target, offset, next.length);
            next = null;
        }
    }
}

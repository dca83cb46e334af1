package dev.airocbridge.hci.engine;

import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.InsufficientCapacityException;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;
import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.transport.Packets;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The Disruptor between the reader and the stack's thread. Packets are built, and read, in its slots. */
final class RxRing {
    static final int SLOTS = 512;
    /** The most packets handled at once. Tasks and timers run between batches. */
    private static final int BATCH = 128;

    // Nobody waits through the ring, so its strategy never spins: the event loop parks and is woken once a read.
    private final RingBuffer<Slot> ring = RingBuffer.createSingleProducer(Slot::new, SLOTS, new BusySpinWaitStrategy());
    private final Sequence consumed = new Sequence();
    private long claimed = -1;
    private boolean holding;

    /** One packet, with its H4 type byte. */
    static final class Slot {
        final byte[] bytes = new byte[Packets.MAX_SIZE];
        int length;
        /** The link that this event opened. */
        @Nullable
        AclLink opened;

        /** Whether this event is the reply to a Reset that found links open. */
        boolean endedLinks;
    }

    RxRing() {
        ring.addGatingSequences(consumed);
    }

    /** The slot being built: the same one until it is published. Null if the ring is full. */
    @Nullable
    Slot claim() {
        if (!holding) {
            try {
                claimed = ring.tryNext();
            } catch (InsufficientCapacityException full) {
                return null;
            }
            holding = true;
        }
        return ring.get(claimed);
    }

    Slot claimedSlot() {
        return ring.get(claimed);
    }

    void publish() {
        holding = false;
        ring.publish(claimed);
    }

    int backlog() {
        long done = consumed.get();
        return (int) (ring.getCursor() - done);
    }

    /** Handles a batch on the stack's thread, and says whether more is waiting. */
    boolean drain(Consumer<Slot> handler) {
        long next = consumed.get() + 1;
        long last = Math.min(ring.getCursor(), next + BATCH - 1);
        try {
            while (next <= last) {
                handler.accept(ring.get(next++));
            }
        } finally {
            consumed.setVolatile(next - 1);
        }
        return ring.getCursor() >= next;
    }
}

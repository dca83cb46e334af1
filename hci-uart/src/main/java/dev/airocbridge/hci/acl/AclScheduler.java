package dev.airocbridge.hci.acl;

import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.spec.AclBuffers;
import dev.airocbridge.hci.transport.PacketSource;
import dev.airocbridge.hci.transport.Packets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Packet-based flow control, Core Vol 4, Part E, 4.1.1: shares the controller's ACL buffers (credits) between the
 * links, round robin.
 *
 * <p>Links open, close and regain credits as the events are read, in wire order, however far the stack's thread lags.
 * The lock is never held during I/O.
 */
public final class AclScheduler implements PacketSource {
    private static final int PAIR = 2;

    private final Runnable kick;
    private final Counters<HciMetric> counters;
    private final List<AclLink> links = new ArrayList<>();
    private final @Nullable AclLink[] byHandle = new AclLink[Packets.HANDLE_MASK + 1];
    private BufferPool lePool = new BufferPool(AclBuffers.NONE);
    private BufferPool bredrPool = lePool;
    private int turn;
    private int outstanding;

    /** The links with an odd number of outstanding packets. */
    private int oddLinks;

    private boolean nothingToSend = true;
    private long accountedUntil;

    /** @param kick asks for a poll soon, from any thread */
    public AclScheduler(Runnable kick, Counters<HciMetric> counters) {
        this.kick = kick;
        this.counters = counters;
    }

    /** Sets the sizes of the buffer pools. With no LE buffers, LE and BR/EDR links share the BR/EDR pool. */
    public synchronized void configure(AclBuffers le, AclBuffers bredr) {
        bredrPool = new BufferPool(bredr);
        lePool = le.isEmpty() ? bredrPool : new BufferPool(le);
    }

    public synchronized AclLink open(int handle, boolean le, long now) {
        close(handle, now);
        AclLink link = new AclLink(this, handle, le, le ? lePool : bredrPool);
        links.add(link);
        byHandle[handle] = link;
        link.pool.links++;
        return link;
    }

    /**
     * Closes a link and takes its credits back. The controller frees a closed link's buffers without reporting them,
     * Core Vol 4, Part E, 4.3.
     */
    public synchronized void close(int handle, long now) {
        account(now);
        AclLink link = byHandle[handle];
        if (link != null) {
            release(link, link.outstanding());
            link.close();
            link.pool.links--;
            links.remove(link);
            byHandle[handle] = null;
        }
    }

    public synchronized void closeAll(long now) {
        while (!links.isEmpty()) {
            close(links.get(0).handle(), now);
        }
    }

    /** Takes back credits, but never more than the link has outstanding. */
    public synchronized void complete(int handle, int count, long now) {
        account(now);
        AclLink link = byHandle[handle];
        int packets = link == null ? 0 : Math.min(count, link.outstanding());
        if (packets < count) {
            counters.increment(HciMetric.UNEXPECTED_CREDITS);
        }
        if (link != null) {
            counters.add(HciMetric.ACL_COMPLETED, packets);
            counters.increment(HciMetric.ACL_COMPLETIONS);
            release(link, packets);
            link.complete(packets);
        }
    }

    private void release(AclLink link, int packets) {
        onOutstanding(link, link.outstanding(), link.outstanding() - packets);
    }

    private void onOutstanding(AclLink link, int before, int after) {
        outstanding += after - before;
        oddLinks += after % PAIR - before % PAIR;
        link.pool.onOutstanding(before, after);
    }

    public synchronized int outstanding() {
        return outstanding;
    }

    public synchronized boolean hasLinks() {
        return !links.isEmpty();
    }

    /** The free buffers, LE and BR/EDR together. */
    public synchronized int credits() {
        return lePool.credits + (lePool == bredrPool ? 0 : bredrPool.credits);
    }

    @Override
    public synchronized int poll(byte[] target, int offset, long now) {
        account(now);
        int size = lePool.credits + bredrPool.credits == 0 ? 0 : pollLinks(target, offset);
        nothingToSend = size == 0;
        return size;
    }

    private int pollLinks(byte[] target, int offset) {
        int size = links.size() > 1 ? completePair(target, offset) : 0;
        if (size == 0) {
            size = pollInTurn(target, offset, true);
        }
        if (size == 0 && links.size() > 1) {
            size = pollInTurn(target, offset, false);
        }
        return size;
    }

    /**
     * Lets a link with an odd number of outstanding packets send first. Chips report a link's completed packets in
     * twos, and a single one only after 250 ms. With many links, all would otherwise wait with one packet each.
     */
    private int completePair(byte[] target, int offset) {
        int at = turn < links.size() ? turn : 0; // the link that has just had its turn is the likeliest
        for (int left = oddLinks; left > 0; at = after(at)) {
            AclLink link = links.get(at);
            if (link.outstanding() % PAIR == 0) {
                continue;
            }
            left--;
            int kept = link.outstanding() == 1 ? 0 : reserve(link.pool);
            if (link.pool.credits > kept && link.isReady()) {
                int size = link.poll(target, offset);
                if (size > 0) {
                    spend(link, size);
                    return size;
                }
            }
        }
        return 0;
    }

    /**
     * Gives the next link its turn. A link whose peer has gone quiet keeps every credit that it is given. So links
     * under their fair share go first, and one over it gets only what the others leave, and never the last credits.
     */
    private int pollInTurn(byte[] target, int offset, boolean withinShare) {
        for (int left = links.size(); left > 0; left--) {
            turn = after(turn);
            AclLink link = links.get(turn);
            if (link.pool.credits > 0 && link.isReady() && mayTake(link, withinShare)) {
                int size = link.poll(target, offset);
                if (size > 0) {
                    spend(link, size);
                    return size;
                }
            }
        }
        return 0;
    }

    private int after(int index) {
        return index + 1 < links.size() ? index + 1 : 0;
    }

    private boolean mayTake(AclLink link, boolean withinShare) {
        BufferPool pool = link.pool;
        if (pool.links == 1 || link.outstanding() == 0) {
            return true;
        }
        if (pool.credits <= reserve(pool)) {
            return false;
        }
        return withinShare ? link.outstanding() * pool.busyLinks < pool.count : pool.credits > 1;
    }

    /**
     * The number of credits kept for links with nothing outstanding: two, if the pool can spare them. Another link's
     * single outstanding packet counts as one of the two, since its credit is usually only late.
     */
    private static int reserve(BufferPool pool) {
        if (pool.busyLinks == pool.links) {
            return 0;
        }
        return pool.count >= 3 * PAIR && pool.singleLinks == 0 ? PAIR : 1;
    }

    private void spend(AclLink link, int size) {
        onOutstanding(link, link.outstanding() - 1, link.outstanding());
        counters.increment(HciMetric.ACL_SENT);
        counters.add(HciMetric.ACL_BYTES_SENT, size - Packets.ACL_HEADER);
    }

    /** Brings the time counters up to now. They tell a benchmark what held the sender back. */
    public synchronized void account(long now) {
        long elapsed = now - accountedUntil;
        if (elapsed <= 0) {
            return;
        }
        accountedUntil = now;
        counters.add(HciMetric.CREDIT_TIME, elapsed * outstanding);
        if (isExhausted(lePool) || isExhausted(bredrPool)) {
            counters.add(HciMetric.NO_CREDIT_TIME, elapsed);
        } else if (nothingToSend && !links.isEmpty()) {
            counters.add(HciMetric.NO_DATA_TIME, elapsed);
        }
    }

    private static boolean isExhausted(BufferPool pool) {
        return pool.links > 0 && pool.credits == 0;
    }

    void kick() {
        kick.run();
    }
}

package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.transport.Packets;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Hands ACL packets to their links on the stack's thread, and holds those that overtake their connection event. */
final class AclRouter {
    static final Duration HOLD_TIME = Duration.ofMillis(100);
    static final int HOLD_PACKETS = 32;
    private static final int BOUNDARY_MASK = 0x3000;
    private static final int CONTINUING = 0x1000;

    private final EventLoop loop;
    private final Counters<HciMetric> counters;
    private final @Nullable AclLink[] links = new AclLink[Packets.HANDLE_MASK + 1];
    private final Queue<Early> early = new ArrayDeque<>();
    private final Timer expiry;

    private static final class Early {
        final byte[] packet;
        final long deadline;

        Early(byte[] packet, long deadline) {
            this.packet = packet;
            this.deadline = deadline;
        }
    }

    AclRouter(EventLoop loop, Counters<HciMetric> counters) {
        this.loop = loop;
        this.counters = counters;
        this.expiry = loop.newTimer(this::expire);
    }

    @Nullable
    AclLink link(int handle) {
        return links[handle & Packets.HANDLE_MASK];
    }

    Optional<AclLink> anyOpenLink() {
        return Arrays.stream(links)
                .filter(Objects::nonNull)
                .filter(AclLink::isOpen)
                .findFirst();
    }

    void add(AclLink link) {
        links[link.handle()] = link;
    }

    void remove(int handle) {
        links[handle & Packets.HANDLE_MASK] = null;
    }

    void route(byte[] packet, int length) {
        int word = Bytes.u16(packet, 1);
        AclLink link = link(word);
        if (link != null) {
            link.deliver((word & BOUNDARY_MASK) != CONTINUING, packet, Packets.ACL_HEADER, length - Packets.ACL_HEADER);
        } else if (early.size() == HOLD_PACKETS) {
            counters.increment(HciMetric.ACL_EXPIRED);
        } else {
            early.add(new Early(Arrays.copyOf(packet, length), loop.time().deadline(HOLD_TIME)));
            expire();
        }
    }

    /** Delivers, in order, what was held for a link that has now been announced. */
    void replay() {
        List<Early> due = early.stream()
                .filter(held -> link(Bytes.u16(held.packet, 1)) != null)
                .toList();
        early.removeAll(due);
        due.forEach(held -> route(held.packet, held.packet.length));
    }

    private void expire() {
        while (!early.isEmpty() && early.peek().deadline <= loop.nanoTime()) {
            early.remove();
            counters.increment(HciMetric.ACL_EXPIRED);
        }
        if (!early.isEmpty()) {
            expiry.startAt(early.peek().deadline);
        }
    }
}

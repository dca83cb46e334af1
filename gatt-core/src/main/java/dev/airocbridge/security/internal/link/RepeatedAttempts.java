package dev.airocbridge.security.internal.link;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.internal.EventLoop;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/** Makes a peer wait longer after each wrong guess, Core Vol 3, Part H, 2.3.6. */
public final class RepeatedAttempts {
    private static final long FIRST_WAIT = Duration.ofSeconds(2).toNanos();
    private static final long LONGEST_WAIT = Duration.ofSeconds(64).toNanos();
    private static final int MAX_PEERS = 256;

    private record Penalty(long length, long until) {}

    private final EventLoop loop;
    private final Map<Address, Penalty> penalties = new LinkedHashMap<>();

    RepeatedAttempts(EventLoop loop) {
        this.loop = loop;
    }

    public boolean mustWait(Address peer) {
        Penalty penalty = penalties.get(peer);
        return penalty != null && loop.nanoTime() < penalty.until();
    }

    public void failed(Address peer) {
        Penalty last = penalties.remove(peer);
        long length = last == null ? FIRST_WAIT : Math.min(2 * last.length(), LONGEST_WAIT);
        penalties.put(peer, new Penalty(length, loop.nanoTime() + length));
        if (penalties.size() > MAX_PEERS) {
            penalties.remove(penalties.keySet().iterator().next());
        }
    }

    public void succeeded(Address peer) {
        penalties.remove(peer);
    }
}

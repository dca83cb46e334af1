package dev.airocbridge.channel.internal;

import dev.airocbridge.channel.ChannelMetric;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.l2cap.L2capLink;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the channels on all of a host's links share: the PSMs that are listened on, and the totals. Any thread. */
public final class HostChannels {
    private static final int EATT_PSM = 0x27;

    private final int queueBytes;
    private final Map<Integer, Listener> listeners = new ConcurrentHashMap<>();

    // Both are under the lock, so that a total never falls while a closing channel's counts move to ofClosed.
    private final Set<L2capChannel> open = new HashSet<>();
    private final Counters<ChannelMetric> ofClosed = new Counters<>(ChannelMetric.class);

    record Listener(ChannelOptions options, Consumer<? super L2capChannel> consumer) {}

    public HostChannels(int queueBytes) {
        this.queueBytes = queueBytes;
    }

    /** Checks a PSM's range. An LE PSM is one byte, Core Vol 3, Part A, 4.22. */
    static void checkPsm(int psm) {
        Require.inRange("a PSM", psm, 1, 0xFF);
    }

    @SuppressWarnings("ReferenceEquality")
    public Registration listen(int psm, ChannelOptions options, Consumer<? super L2capChannel> consumer) {
        checkPsm(psm);
        Require.that(psm != EATT_PSM, "PSM 0x27 belongs to Enhanced ATT");
        Listener listener = new Listener(
                Objects.requireNonNull(options, "the options"), Objects.requireNonNull(consumer, "the listener"));
        if (listeners.putIfAbsent(psm, listener) != null) {
            throw new IllegalStateException(String.format("this host listens on PSM 0x%02X already", psm));
        }
        // By identity, since a later listener may equal this one.
        return () -> listeners.computeIfPresent(psm, (key, current) -> current == listener ? null : current);
    }

    /** Stack thread. */
    public LinkChannels attach(L2capLink l2cap, LinkSecurity security) {
        return new LinkChannels(this, l2cap, security);
    }

    public synchronized long metric(ChannelMetric metric) {
        return ofClosed.get(metric)
                + open.stream().mapToLong(channel -> channel.metric(metric)).sum();
    }

    @Nullable
    Listener listenerOn(int psm) {
        return listeners.get(psm);
    }

    int queueBytes() {
        return queueBytes;
    }

    synchronized void add(L2capChannel channel) {
        open.add(channel);
    }

    synchronized void remove(L2capChannel channel) {
        open.remove(channel);
        for (ChannelMetric metric : ChannelMetric.values()) {
            ofClosed.add(metric, channel.metric(metric));
        }
    }
}

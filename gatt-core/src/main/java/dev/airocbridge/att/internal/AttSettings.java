package dev.airocbridge.att.internal;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.hci.metrics.internal.Counters;

/**
 * What all of a host's bearers share.
 *
 * @param mtu the MTU that we offer
 * @param queueBytes the size of each send queue, a power of two
 * @param packing whether waiting notifications are packed for a client that allows it
 * @param counters the host's counters
 */
public record AttSettings(int mtu, int queueBytes, boolean packing, Counters<AttMetric> counters) {
    public static final int MIN_QUEUE_BYTES = 4096;
    public static final int MAX_QUEUE_BYTES = 1 << 22;
    public static final int DEFAULT_QUEUE_BYTES = 64 * 1024;
}

package dev.airocbridge.hci.metrics.internal;

import dev.airocbridge.hci.metrics.Metric;
import java.util.concurrent.atomic.AtomicLongArray;

/** One counter for each constant of an enum. Counting allocates nothing; Micrometer reads them when it is scraped. */
public final class Counters<M extends Enum<M> & Metric> {
    /** Gives each counter a cache line of its own, since different threads write neighbouring counters. */
    private static final int STRIDE = 8;

    private final AtomicLongArray values;

    public Counters(Class<M> type) {
        values = new AtomicLongArray(type.getEnumConstants().length * STRIDE);
    }

    public void increment(M metric) {
        add(metric, 1);
    }

    /** Adds to a counter. It is not atomic, as each counter has only one writer at a time. */
    public void add(M metric, long amount) {
        int index = indexOf(metric);
        values.setRelease(index, values.getPlain(index) + amount);
    }

    public long get(M metric) {
        return values.getAcquire(indexOf(metric));
    }

    @SuppressWarnings("EnumOrdinal") // an EnumMap would box
    private int indexOf(M metric) {
        return metric.ordinal() * STRIDE;
    }
}

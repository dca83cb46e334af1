package dev.airocbridge.system.soak;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;

/** What this process holds. Descriptors are 0 where the system does not count them. */
record Footprint(long heapBytes, int threads, long descriptors) {
    /** The JVM's own caches go on settling after the first check. */
    static final long HEAP_TOLERANCE = 2 << 20;

    private static final Duration SETTLING_TIME = Duration.ofSeconds(10);
    private static final Duration PAUSE = Duration.ofMillis(20);

    static Footprint measure() {
        return new Footprint(
                liveHeap(),
                ManagementFactory.getThreadMXBean().getThreadCount(),
                ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                        ? unix.getOpenFileDescriptorCount()
                        : 0);
    }

    /** The serial collector leaves some dead objects in place in three collections out of four. */
    private static long liveHeap() {
        long least = Long.MAX_VALUE;
        for (int i = 0; i < 4; i++) {
            System.gc();
            long used = ManagementFactory.getMemoryPoolMXBeans().stream()
                    .filter(pool -> pool.getType() == MemoryType.HEAP && pool.getCollectionUsage() != null)
                    .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                    .sum();
            least = Math.min(least, used);
        }
        return least;
    }

    /** Gives the threads of a closed port the time to end. What has leaked is still there afterwards. */
    static Footprint settleTo(Footprint baseline) {
        long deadline = System.nanoTime() + SETTLING_TIME.toNanos();
        Footprint now = measure();
        while (!now.isWithin(baseline) && System.nanoTime() < deadline) {
            LockSupport.parkNanos(PAUSE.toNanos());
            now = measure();
        }
        return now;
    }

    boolean isWithin(Footprint baseline) {
        return heapBytes <= baseline.heapBytes + HEAP_TOLERANCE
                && threads <= baseline.threads
                && descriptors <= baseline.descriptors;
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT, "heap %.2f MB, %d threads, %d descriptors", heapBytes / 1e6, threads, descriptors);
    }
}

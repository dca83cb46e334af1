package dev.airocbridge.cli.shell;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The received values that no {@code expect} has taken, in order for each attribute. Past its limits it keeps only how
 * many came, so that an {@code expect} which reaches that place fails instead of taking a later value. Safe for any
 * thread.
 */
final class Inbox {
    /** The source number of writes to our served database. Links are numbered from 1. */
    static final int SERVED = 0;

    private static final int MOST_OF_ONE = 16_384;
    private static final long MOST_BYTES = 16 << 20;
    private static final int OVERHEAD = 128;

    /** A value, or else how many values were not kept at this place. */
    @SuppressWarnings("ArrayRecordComponent") // entries are never compared
    record Entry(byte @Nullable [] value, long missed) {}

    private record Key(int source, int handle) {}

    private final Map<Key, Deque<Entry>> queues = new HashMap<>();
    private long bytes;

    synchronized void add(int source, int handle, byte[] value) {
        Deque<Entry> queue = queues.computeIfAbsent(new Key(source, handle), key -> new ArrayDeque<>(1));
        Entry last = queue.peekLast();
        if (queue.size() < MOST_OF_ONE && bytes < MOST_BYTES) {
            queue.add(new Entry(value, 0));
            bytes += value.length + OVERHEAD;
        } else if (last != null && last.value() == null) {
            queue.add(new Entry(null, queue.removeLast().missed() + 1));
        } else {
            queue.add(new Entry(null, 1));
        }
        notifyAll();
    }

    /** The handles that have had values from this source. */
    synchronized List<Integer> handles(int source) {
        return queues.keySet().stream()
                .filter(key -> key.source() == source)
                .map(Key::handle)
                .toList();
    }

    /** Waits for the next entry. Empty if the time is up, or if there is none and no more can come. */
    synchronized Optional<Entry> take(int source, int handle, Duration timeout, BooleanSupplier moreCanCome) {
        long deadline = System.nanoTime() + timeout.toNanos();
        while (true) {
            Deque<Entry> queue = queues.get(new Key(source, handle));
            long left = deadline - System.nanoTime();
            if (queue != null && !queue.isEmpty()) {
                return Optional.of(release(queue.remove()));
            } else if (left <= 0 || !moreCanCome.getAsBoolean()) {
                return Optional.empty();
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            } catch (InterruptedException e) {
                throw new CancellationException();
            }
        }
    }

    /** Makes a waiting {@link #take} ask again whether more can come. */
    synchronized void wake() {
        notifyAll();
    }

    synchronized void discard(int source) {
        handles(source)
                .forEach(handle -> Objects.requireNonNull(queues.remove(new Key(source, handle)))
                        .forEach(this::release));
    }

    private Entry release(Entry entry) {
        byte[] value = entry.value();
        bytes -= value == null ? 0 : value.length + OVERHEAD;
        return entry;
    }
}

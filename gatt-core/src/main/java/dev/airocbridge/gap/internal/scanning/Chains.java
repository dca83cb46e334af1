package dev.airocbridge.gap.internal.scanning;

import dev.airocbridge.hci.spec.Address;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Reassembles the extended advertising reports that carry long data. Reports of several advertisers may be interleaved.
 * A chain that grows too long, or is the oldest of too many, is given as truncated, and its rest is skipped.
 */
final class Chains {
    private static final int MOST_OPEN = 64;

    private final Map<Key, Report> open = new LinkedHashMap<>();
    private final Set<Key> skipped = new LinkedHashSet<>();
    private final Consumer<Report> whole;

    private record Key(Address address, OptionalInt set, boolean scanResponse) {}

    Chains(Consumer<Report> whole) {
        this.whole = whole;
    }

    void add(Report report) {
        if (!report.isExtended()) {
            whole.accept(report);
            return;
        }
        Key key = new Key(report.address(), report.set(), report.isScanResponse());
        if (skipped.contains(key)) {
            if (!report.hasMoreToCome()) {
                skipped.remove(key);
            }
            return;
        }
        Report start = open.remove(key);
        Report joined = start == null ? report : start.followedBy(report);
        if (joined.hasMoreToCome()) {
            open.put(key, joined);
            if (open.size() > MOST_OPEN) {
                Key oldest = open.keySet().iterator().next();
                cutShort(oldest, Objects.requireNonNull(open.remove(oldest)));
            }
        } else if (report.hasMoreToCome()) {
            cutShort(key, joined);
        } else {
            whole.accept(joined);
        }
    }

    private void cutShort(Key key, Report start) {
        skipped.add(key);
        if (skipped.size() > RecentAdvertisers.CAPACITY) {
            skipped.remove(skipped.iterator().next());
        }
        whole.accept(start);
    }

    /** The scan has stopped, so no chain will go on. */
    void clear() {
        open.clear();
        skipped.clear();
    }
}

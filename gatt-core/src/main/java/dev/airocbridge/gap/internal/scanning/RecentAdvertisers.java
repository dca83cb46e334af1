package dev.airocbridge.gap.internal.scanning;

import dev.airocbridge.hci.spec.Address;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The last result of each advertiser, forgetting the one longest unheard when it is full. */
public final class RecentAdvertisers {
    public static final int CAPACITY = 4096;

    private final Map<Key, Sighting> results = new LinkedHashMap<>(16, 0.75f, true);

    /** Each extended set counts as an advertiser of its own. */
    record Key(Address address, OptionalInt set) {}

    @Nullable
    Sighting get(Key key) {
        return results.get(key);
    }

    /**
     * Stores the result, and returns whether the advertiser is new or has changed in more than its signal's strength.
     */
    boolean put(Sighting result) {
        Sighting last = results.put(new Key(result.address(), result.set()), result);
        if (results.size() > CAPACITY) {
            results.remove(results.keySet().iterator().next());
        }
        return last == null || result.differsFrom(last);
    }

    void clear() {
        results.clear();
    }
}

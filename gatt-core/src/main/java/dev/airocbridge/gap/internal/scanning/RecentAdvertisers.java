package dev.airocbridge.gap.internal.scanning;

import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.spec.Address;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The last result of each advertiser, forgetting the one longest unheard when it is full. */
public final class RecentAdvertisers {
    public static final int CAPACITY = 4096;

    private final Map<Address, ScanResult> results = new LinkedHashMap<>(16, 0.75f, true);

    @Nullable
    ScanResult get(Address address) {
        return results.get(address);
    }

    /** Says whether the advertiser is new or has changed in more than its signal's strength. */
    boolean put(ScanResult result) {
        ScanResult last = results.put(result.address(), result);
        if (results.size() > CAPACITY) {
            results.remove(results.keySet().iterator().next());
        }
        return last == null
                || !last.identity().equals(result.identity())
                || last.isConnectable() != result.isConnectable()
                || !last.advertisement().equals(result.advertisement())
                || !last.scanResponse().equals(result.scanResponse());
    }

    void clear() {
        results.clear();
    }
}

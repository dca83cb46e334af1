package dev.airocbridge.gatt.client.internal.cache;

import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.hci.spec.Address;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Keeps the databases that were used last. */
public final class MemoryCache implements GattCache {
    private final Map<Address, RemoteDatabase> byLastUse = new LinkedHashMap<>(16, 0.75f, true);
    private final int capacity;

    public MemoryCache(int capacity) {
        this.capacity = capacity;
    }

    @Override
    public synchronized Optional<RemoteDatabase> load(Address peer) {
        return Optional.ofNullable(byLastUse.get(peer));
    }

    @Override
    public synchronized void save(Address peer, RemoteDatabase database) {
        byLastUse.put(peer, database);
        if (byLastUse.size() > capacity) {
            remove(byLastUse.keySet().iterator().next());
        }
    }

    @Override
    public synchronized void remove(Address peer) {
        byLastUse.remove(peer);
    }
}

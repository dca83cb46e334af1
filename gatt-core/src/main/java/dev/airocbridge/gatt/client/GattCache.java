package dev.airocbridge.gatt.client;

import dev.airocbridge.gatt.client.internal.cache.FileCache;
import dev.airocbridge.gatt.client.internal.cache.MemoryCache;
import dev.airocbridge.hci.spec.Address;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Keeps peers' databases between connections. A client uses an entry only if the peer still reports its hash.
 *
 * <p>Implementations must be safe for any thread, and may block: the stack never calls one on its own thread. An
 * exception from the cache is logged, and the client discovers the database instead.
 */
public interface GattCache {
    /** A cache that keeps nothing, so that every connection discovers the database. */
    static GattCache none() {
        return new MemoryCache(0);
    }

    /** Keeps the 256 peers that were used last, for as long as the object lasts. */
    static GattCache inMemory() {
        return new MemoryCache(FileCache.MAX_PEERS);
    }

    /**
     * Keeps the 256 peers that were used last, each in a JSON file that is replaced atomically. Processes may share the
     * directory, which the first save creates.
     */
    static GattCache directory(Path directory) {
        return new FileCache(directory);
    }

    Optional<RemoteDatabase> load(Address peer);

    void save(Address peer, RemoteDatabase database);

    void remove(Address peer);
}

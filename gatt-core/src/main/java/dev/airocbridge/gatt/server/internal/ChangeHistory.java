package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.GattDatabase.Change;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;

/** The handles that have changed since each recent state of the database, for bonded clients that were away. */
final class ChangeHistory {
    private static final int MAX_STATES = 64;

    private final Map<String, Change> sinceHash = new LinkedHashMap<>();

    static String hashOf(GattDatabase database) {
        return HexFormat.of().formatHex(database.hash());
    }

    static Change union(Change a, Change b) {
        return new Change(Math.min(a.startHandle(), b.startHandle()), Math.max(a.endHandle(), b.endHandle()));
    }

    void add(GattDatabase before, Change change) {
        sinceHash.replaceAll((hash, earlier) -> union(earlier, change));
        sinceHash.putIfAbsent(hashOf(before), change);
        if (sinceHash.size() > MAX_STATES) {
            sinceHash.remove(sinceHash.keySet().iterator().next());
        }
    }

    void clear() {
        sinceHash.clear();
    }

    /**
     * The range that has changed since the database had this hash. It is every handle if the hash is from another run
     * or too old.
     */
    Change since(String hash) {
        return sinceHash.getOrDefault(hash, Servers.EVERYTHING);
    }
}

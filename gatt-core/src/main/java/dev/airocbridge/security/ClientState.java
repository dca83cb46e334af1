package dev.airocbridge.security;

import dev.airocbridge.hci.util.Require;
import java.util.Collections;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;

/**
 * What our GATT server remembers of a bonded client between connections. Immutable.
 *
 * @param cccds the values of its Client Characteristic Configuration descriptors, by the descriptor's handle
 * @param features its Client Supported Features
 * @param databaseHash the hash of the database that it last knew, in hex; empty if unknown
 */
public record ClientState(Map<Integer, Integer> cccds, int features, String databaseHash) {
    public ClientState {
        cccds = Collections.unmodifiableMap(new TreeMap<>(cccds));
        cccds.forEach((handle, value) -> {
            Require.inRange("a CCCD's handle", handle, 1, 0xFFFF);
            Require.inRange("a CCCD's value", value, 0, 0xFFFF);
        });
        Require.inRange("the client features", features, 0, 0xFF);
        Require.that(databaseHash.chars().allMatch(HexFormat::isHexDigit), "a database hash is written in hex");
    }
}

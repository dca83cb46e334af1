package dev.airocbridge.security.internal.bonds;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Key;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The contents of a bond store. Not thread-safe. */
final class BondTable {
    /** Any device in range can make a bond, so their number is limited. */
    static final int MAX_BONDS = 2000;

    private record Ends(Address local, Address peer) {}

    private final Map<Ends, Bond> bonds = new LinkedHashMap<>();
    private final Map<Address, Key> identityKeys = new LinkedHashMap<>();
    private int changes;

    List<Bond> bonds() {
        return List.copyOf(bonds.values());
    }

    Map<Address, Key> identityKeys() {
        return identityKeys;
    }

    /** How often the contents have changed. */
    int changes() {
        return changes;
    }

    Optional<Bond> update(Address local, Address peer, UnaryOperator<Optional<Bond>> change) {
        Ends ends = new Ends(local, peer);
        Optional<Bond> before = Optional.ofNullable(bonds.get(ends));
        Optional<Bond> after = change.apply(before);
        if (after.equals(before)) {
            return after;
        }
        if (after.isEmpty()) {
            bonds.remove(ends);
        } else {
            Bond bond = after.get();
            Require.that(
                    ends.equals(new Ends(bond.local(), bond.peer())), "an update cannot change a bond's addresses");
            if (before.isEmpty() && bonds.size() >= MAX_BONDS) {
                throw new BluetoothException("the store is full at " + MAX_BONDS + " bonds; forget some");
            }
            bonds.put(ends, bond);
        }
        changes++;
        return after;
    }

    Key identityKey(Address local, Key candidate) {
        return identityKeys.computeIfAbsent(local, absent -> {
            changes++;
            return candidate;
        });
    }
}

package dev.airocbridge.security.internal.bonds;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.Key;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The store of {@link BondStore#inMemory()}. */
public final class MemoryBondStore implements BondStore {
    private final BondTable table = new BondTable();

    @Override
    public synchronized List<Bond> bonds() {
        return table.bonds();
    }

    @Override
    public synchronized Optional<Bond> update(Address local, Address peer, UnaryOperator<Optional<Bond>> change) {
        return table.update(local, peer, change);
    }

    @Override
    public synchronized Key identityKey(Address local, Key candidate) {
        return table.identityKey(local, candidate);
    }
}

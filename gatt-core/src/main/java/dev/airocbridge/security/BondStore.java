package dev.airocbridge.security;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.internal.bonds.FileBondStore;
import dev.airocbridge.security.internal.bonds.MemoryBondStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Where bonds are kept. Implementations must be safe for any thread, and may block: the stack never calls one on its
 * own thread. A change must be durable when its method returns. A host reads the store again at each connection, so it
 * notices what others have changed.
 */
public interface BondStore {
    /** A store that lasts as long as the object. */
    static BondStore inMemory() {
        return new MemoryBondStore();
    }

    /**
     * A JSON file that only its owner can read, replaced atomically, and safe to share between processes. It is created
     * by the first change. Every method throws {@link BadFileException} if it is damaged, and leaves it as it is.
     */
    static BondStore file(Path file) {
        return new FileBondStore(file);
    }

    /** Every bond, of every local address. */
    List<Bond> bonds();

    /**
     * Replaces one bond atomically, and returns what is then stored. The function is given the stored bond, or nothing,
     * and returns a bond between the same two addresses, or nothing to remove it.
     */
    Optional<Bond> update(Address local, Address peer, UnaryOperator<Optional<Bond>> change);

    /** Our own IRK for a local address. If there is none yet, the candidate is stored and returned. */
    Key identityKey(Address local, Key candidate);

    default void save(Bond bond) {
        update(bond.local(), bond.peer(), old -> Optional.of(bond));
    }

    default void remove(Address local, Address peer) {
        update(local, peer, old -> Optional.empty());
    }
}

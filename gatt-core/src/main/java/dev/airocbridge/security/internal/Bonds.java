package dev.airocbridge.security.internal;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Bond.LeKeys;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.Key;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One host's bonds, copied into memory so that the stack never waits for a disk. Any thread may look; the stack's
 * thread changes them. A change shows at once and is stored in the background, together with all that are waiting.
 */
final class Bonds {
    /** Bounds what a peer can pile up behind a disk that hangs. */
    private static final int MAX_WAITING = 4096;

    private record Change(Address peer, UnaryOperator<Optional<Bond>> edit, Pending<Boolean> stored) {}

    private final EventLoop loop;
    private final BondStore store;
    private final Address local;
    private volatile Map<Address, Bond> byPeer;
    private List<Change> waiting = new ArrayList<>();
    private @Nullable Pending<Boolean> nextRound;
    private boolean working;

    /** Reads the store on the caller's thread. */
    Bonds(EventLoop loop, BondStore store, Address local) {
        this.loop = loop;
        this.store = store;
        this.local = local;
        this.byPeer = load();
    }

    Address local() {
        return local;
    }

    List<Bond> all() {
        return List.copyOf(byPeer.values());
    }

    Optional<Bond> get(Address identity) {
        return Optional.ofNullable(byPeer.get(identity));
    }

    /** The identity of the bonded peer that uses this address; the address itself if there is none. */
    Address resolve(Address address) {
        if (address.isResolvablePrivate()) {
            for (Bond bond : byPeer.values()) {
                LeKeys keys = bond.le();
                Key irk = keys == null ? null : keys.peerIrk();
                if (irk != null && PrivateAddresses.resolves(irk, address)) {
                    return bond.peer();
                }
            }
        }
        return address;
    }

    /**
     * Edits a bond, and says whether it exists once the store has the change. The edit is applied to the copy and to
     * the store, perhaps more than once, so it must be idempotent and have no other effect.
     */
    Pending<Boolean> change(Address peer, UnaryOperator<Optional<Bond>> edit) {
        if (waiting.size() >= MAX_WAITING) {
            return loop.failed(new BluetoothException("the bond store does not keep up with its changes"));
        }
        Change change = new Change(peer, edit, loop.newPending());
        apply(change, byPeer);
        waiting.add(change);
        sync();
        return change.stored();
    }

    /** Completes when all earlier changes are stored and the store has been read again; with false if that failed. */
    Pending<Boolean> sync() {
        Pending<Boolean> round = nextRound != null ? nextRound : loop.newPending();
        nextRound = round;
        startRound();
        return round;
    }

    Pending<Key> identityKey(Key candidate) {
        Pending<Key> result = loop.newPending();
        offThread(() -> {
            try {
                Key key = store.identityKey(local, candidate);
                loop.execute(() -> result.complete(key));
            } catch (RuntimeException e) {
                loop.execute(() -> result.completeExceptionally(e));
            }
        });
        return result;
    }

    private void startRound() {
        Pending<Boolean> round = nextRound;
        if (working || round == null) {
            return;
        }
        List<Change> batch = waiting;
        waiting = new ArrayList<>();
        nextRound = null;
        working = true;
        offThread(() -> {
            Map<Address, RuntimeException> failures = save(batch);
            Map<Address, Bond> loaded = reload();
            loop.execute(() -> finishRound(batch, failures, loaded, round));
        });
    }

    private Map<Address, RuntimeException> save(List<Change> batch) {
        Map<Address, List<Change>> groups = new LinkedHashMap<>();
        batch.forEach(change ->
                groups.computeIfAbsent(change.peer(), peer -> new ArrayList<>()).add(change));
        Map<Address, RuntimeException> failures = new HashMap<>();
        groups.forEach((peer, changes) -> {
            try {
                store.update(local, peer, stored -> {
                    Optional<Bond> bond = stored;
                    for (Change change : changes) {
                        bond = change.edit().apply(bond);
                    }
                    return bond;
                });
            } catch (RuntimeException e) {
                LoggerFactory.getLogger(Bonds.class).warn("the bond with {} was not saved: {}", peer, e.getMessage());
                failures.put(peer, e);
            }
        });
        return failures;
    }

    private @Nullable Map<Address, Bond> reload() {
        try {
            return load();
        } catch (RuntimeException e) {
            LoggerFactory.getLogger(Bonds.class).warn("going on with the bonds last read: {}", e.getMessage());
            return null;
        }
    }

    private Map<Address, Bond> load() {
        Map<Address, Bond> loaded = new ConcurrentHashMap<>();
        for (Bond bond : store.bonds()) {
            if (bond.local().equals(local)) {
                loaded.put(bond.peer(), bond);
            }
        }
        return loaded;
    }

    private void finishRound(
            List<Change> batch,
            Map<Address, RuntimeException> failures,
            @Nullable Map<Address, Bond> loaded,
            Pending<Boolean> round) {
        if (loaded != null) {
            waiting.forEach(change -> apply(change, loaded));
            byPeer = loaded;
        }
        for (Change change : batch) {
            RuntimeException failure = failures.get(change.peer());
            if (failure == null) {
                change.stored().complete(byPeer.containsKey(change.peer()));
            } else {
                change.stored().completeExceptionally(failure);
            }
        }
        round.complete(loaded != null && failures.isEmpty());
        working = false;
        startRound();
    }

    private static void apply(Change change, Map<Address, Bond> bonds) {
        bonds.compute(
                change.peer(),
                (peer, bond) -> change.edit().apply(Optional.ofNullable(bond)).orElse(null));
    }

    private void offThread(Runnable work) {
        if (store instanceof MemoryBondStore) {
            loop.execute(work); // it never waits, so a host with default options needs no thread for it
        } else {
            loop.time().background("airoc-bonds", work);
        }
    }
}

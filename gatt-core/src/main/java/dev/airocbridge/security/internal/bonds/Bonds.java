package dev.airocbridge.security.internal.bonds;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.internal.crypto.Toolbox;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One host's bonds, copied into memory so that the stack never waits for a disk. Any thread may look; the stack's
 * thread changes them. A change shows at once and is stored in the background, together with all that are waiting.
 * The copy is empty until the first {@link #sync()}.
 */
public final class Bonds {
    /** Limits the changes that wait in memory while the store does not answer. */
    private static final int MAX_WAITING = 4096;

    private record Change(Address peer, UnaryOperator<Optional<Bond>> edit, Pending<Boolean> stored) {}

    /** The result of one round, which saves the waiting changes and reloads. {@code loaded} is null if that failed. */
    private record Outcome(
            Map<Address, RuntimeException> failures,
            @Nullable Map<Address, Bond> loaded) {}

    private final EventLoop loop;
    private final BondStore store;
    private final Address local;
    private final AddressResolver resolver = new AddressResolver();
    private volatile Map<Address, Bond> byPeer = new ConcurrentHashMap<>();
    private List<Change> waiting = new ArrayList<>();
    private List<Pending<Boolean>> nextRound = new ArrayList<>();
    private volatile @Nullable RuntimeException unreadable;
    private Runnable onChange = () -> {};
    private boolean working;

    public Bonds(EventLoop loop, BondStore store, Address local) {
        this.loop = loop;
        this.store = store;
        this.local = local;
    }

    public Address local() {
        return local;
    }

    /** Reads the store again, and fails if it cannot be read. */
    public Pending<List<Bond>> read() {
        return sync().map(synced -> {
            RuntimeException failure = unreadable;
            if (failure != null) {
                throw failure;
            }
            return byPeer.values().stream()
                    .sorted(Comparator.comparingLong(bond -> bond.peer().value()))
                    .toList();
        });
    }

    public Optional<Bond> get(Address identity) {
        return Optional.ofNullable(byPeer.get(identity));
    }

    public Optional<Bond> find(Predicate<Bond> test) {
        return byPeer.values().stream().filter(test).findAny();
    }

    /** The identity of the bonded peer that uses this address; the address itself if there is none. Stack thread. */
    public Address resolve(Address address) {
        return resolver.resolve(address);
    }

    /** Whether this peer gave us a key for its private addresses, and so may be using one. Stack thread. */
    public boolean mayBePrivate(Address identity) {
        return irkOf(identity).isPresent();
    }

    /** Stack thread. */
    public Optional<Key> irkOf(Address identity) {
        return resolver.keyOf(identity);
    }

    /** The peers with an LE bond, in the order of their addresses. */
    public List<Address> lePeers() {
        return byPeer.values().stream()
                .filter(bond -> bond.le() != null)
                .map(Bond::peer)
                .sorted(Comparator.comparingLong(Address::value))
                .toList();
    }

    /** Runs on the stack's thread whenever the bonds may have changed. */
    public void setListener(Runnable listener) {
        onChange = listener;
    }

    /**
     * Edits a bond, and says whether it exists once the store has the change. The edit is applied to the copy and to
     * the store, perhaps more than once, so it must be idempotent and have no other effect.
     */
    public Pending<Boolean> change(Address peer, UnaryOperator<Optional<Bond>> edit) {
        if (waiting.size() >= MAX_WAITING) {
            return loop.failed(new BluetoothException(MAX_WAITING + " changes are already waiting for the bond store"));
        }
        Change change = new Change(peer, edit, loop.newPending());
        apply(change, byPeer);
        resolver.learn(byPeer.values());
        waiting.add(change);
        sync();
        return change.stored();
    }

    /**
     * Completes when all earlier changes are stored and the store has been read again, or with false if either failed.
     * Results complete in the order of the calls.
     */
    public Pending<Boolean> sync() {
        Pending<Boolean> round = loop.newPending();
        nextRound.add(round);
        startRound();
        return round;
    }

    /** Like {@link #sync()}, but leaves the store alone if nothing is on its way there. */
    public Pending<Boolean> flush() {
        return working ? sync() : loop.completed(true);
    }

    public Pending<Key> identityKey(Key candidate) {
        return offThread(() -> store.identityKey(local, candidate));
    }

    private void startRound() {
        List<Pending<Boolean>> round = nextRound;
        if (working || round.isEmpty()) {
            return;
        }
        List<Change> batch = waiting;
        waiting = new ArrayList<>();
        nextRound = new ArrayList<>();
        working = true;
        offThread(() -> new Outcome(save(batch), reload()))
                .thenAccept(
                        outcome -> loop.guard(() -> finishRound(batch, outcome.failures(), outcome.loaded(), round)));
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
            } catch (RuntimeException | Error e) {
                LoggerFactory.getLogger(Bonds.class).warn("the bond with {} was not saved: {}", peer, e.getMessage());
                failures.put(peer, asException(e));
            }
        });
        return failures;
    }

    private @Nullable Map<Address, Bond> reload() {
        try {
            Map<Address, Bond> loaded = load();
            unreadable = null;
            return loaded;
        } catch (RuntimeException | Error e) {
            if (unreadable == null) {
                LoggerFactory.getLogger(Bonds.class).warn("going on with the bonds last read: {}", e.getMessage());
            }
            unreadable = asException(e);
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
        if (!loaded.isEmpty()) {
            Toolbox.load();
        }
        return loaded;
    }

    private void finishRound(
            List<Change> batch,
            Map<Address, RuntimeException> failures,
            @Nullable Map<Address, Bond> loaded,
            List<Pending<Boolean>> round) {
        if (loaded != null) {
            waiting.forEach(change -> apply(change, loaded));
            byPeer = loaded;
            resolver.learn(loaded.values());
        }
        onChange.run();
        for (Change change : batch) {
            RuntimeException failure = failures.get(change.peer());
            if (failure == null) {
                change.stored().complete(byPeer.containsKey(change.peer()));
            } else {
                change.stored().completeExceptionally(failure);
            }
        }
        round.forEach(each -> each.complete(loaded != null && failures.isEmpty()));
        working = false;
        startRound();
    }

    private static void apply(Change change, Map<Address, Bond> bonds) {
        bonds.compute(
                change.peer(),
                (peer, bond) -> change.edit().apply(Optional.ofNullable(bond)).orElse(null));
    }

    /** Scans, connections and pairings wait for each round, so even an Error from the store must let it finish. */
    private static RuntimeException asException(Throwable thrown) {
        return thrown instanceof RuntimeException failure
                ? failure
                : new BluetoothException("the bond store failed: " + thrown, thrown);
    }

    /** A store in memory never waits, so a host with default options needs no thread for it. */
    private <T> Pending<T> offThread(Supplier<T> work) {
        return store instanceof MemoryBondStore
                ? loop.submit(result -> result.complete(work.get()))
                : loop.offload("airoc-bonds", work);
    }
}

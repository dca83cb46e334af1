package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteDescriptor;
import dev.airocbridge.gatt.client.RemoteService;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One attempt to learn the peer's database, by hash or by discovery: Core Vol 3, Part G, 2.5.2. */
final class DatabaseSync {
    private final EventLoop loop;
    private final LinkSecurity security;
    private final GattCache cache;
    private final int features;
    private final boolean searchesIncludes;
    private @Nullable Layout cached;

    /**
     * What the last discovery found, if the hash changed during it. Finding the same again shows that the hash is
     * unreliable.
     */
    private @Nullable List<RemoteService> foundWhileHashChanged;

    private boolean cacheRead;
    private boolean featuresSet;
    private int watchedCccd;
    private boolean refused;

    DatabaseSync(EventLoop loop, LinkSecurity security, ClientSettings settings) {
        this.loop = loop;
        this.security = security;
        this.cache = settings.cache();
        this.features = ClientFeature.toBits(settings.features());
        this.searchesIncludes = settings.searchesIncludes();
        this.featuresSet = features == 0;
    }

    /** The peer's database from the cache, or null if the cache has none or has not been read. */
    @Nullable
    Layout cached() {
        return cached;
    }

    /** Whether the peer refused some of {@link #configure}, which a more secure link may cure. */
    boolean wasRefused() {
        return refused;
    }

    Pending<Layout> learn(BearerLease lease, @Nullable Layout known, boolean afresh) {
        FullDiscovery discovery = new FullDiscovery(lease, searchesIncludes);
        return readCache().then(read -> {
            Layout candidate = known != null ? known : cached;
            return hash(lease, afresh ? known : candidate, discovery).then(hash -> {
                if (!afresh
                        && !hash.isEmpty()
                        && candidate != null
                        && candidate.database.hash().equals(hash)) {
                    return configureAndVerify(lease, candidate);
                }
                return discovery
                        .run()
                        .then(services -> configureAndVerify(lease, new Layout(new RemoteDatabase(hash, services))))
                        .then(layout -> discovery.isComplete() ? writeCache(layout) : loop.completed(layout));
            });
        });
    }

    /**
     * Reads the Database Hash, or gives "" if the peer has none. Some peers never answer a Read By Type for a type that
     * they lack, so the hash is read only once discovery has shown it.
     */
    private Pending<String> hash(BearerLease lease, @Nullable Layout earlier, FullDiscovery discovery) {
        if (earlier != null && !earlier.database.hash().isEmpty()) {
            return GattService.hash(lease);
        }
        return discovery.findsHash().then(found -> found ? GattService.hash(lease) : loop.completed(""));
    }

    /**
     * Configures the peer, then reads the hash again to check that the database has not changed meanwhile. That read is
     * also the request after which a server counts us as change-aware.
     */
    private Pending<Layout> configureAndVerify(BearerLease lease, Layout layout) {
        String hash = layout.database.hash();
        List<RemoteService> services = layout.database.services();
        return configure(lease, layout)
                .then(done -> hash.isEmpty() ? loop.completed(hash) : GattService.hash(lease))
                .map(now -> {
                    boolean asBefore = services.equals(foundWhileHashChanged);
                    foundWhileHashChanged = null;
                    if (now.equals(hash)) {
                        return layout;
                    }
                    if (!asBefore) {
                        foundWhileHashChanged = services;
                        throw keepsChanging();
                    }
                    lease.reportBreach(
                            "the peer's Database Hash changes although its database does not; it is not used");
                    return new Layout(new RemoteDatabase("", services));
                });
    }

    static GattException keepsChanging() {
        return new GattException(GattStatus.DATABASE_OUT_OF_SYNC, "the peer's database keeps changing");
    }

    /** Announces our features and subscribes to Service Changed. A database is usable without either. */
    Pending<Boolean> configure(BearerLease lease, Layout layout) {
        refused = false;
        return optional(lease, announceFeatures(lease, layout), "our client features are not announced")
                .then(done ->
                        optional(lease, watchForChanges(lease, layout), "changes of its database may go unnoticed"));
    }

    private Pending<Boolean> announceFeatures(BearerLease lease, Layout layout) {
        if (featuresSet
                || layout.database
                        .characteristic(GattUuids.CLIENT_SUPPORTED_FEATURES)
                        .isEmpty()) {
            return loop.completed(true);
        }
        return GattService.enableFeatures(lease, features).map(all -> featuresSet = true);
    }

    private Pending<Boolean> watchForChanges(BearerLease lease, Layout layout) {
        int cccd = Optional.ofNullable(layout.serviceChanged)
                .flatMap(characteristic -> characteristic.descriptor(GattUuids.CLIENT_CONFIGURATION))
                .map(RemoteDescriptor::handle)
                .orElse(watchedCccd);
        if (cccd == watchedCccd) {
            return loop.completed(true);
        }
        byte[] indicate =
                new ByteWriter().u16(ClientConfiguration.INDICATION.bit()).toArray();
        return Writes.request(lease, cccd, indicate).map(written -> {
            watchedCccd = cccd;
            return true;
        });
    }

    /**
     * Runs a step of {@link #configure}, and notes a refusal. A security error gives no warning, as the step is
     * repeated once the link is more secure.
     */
    private Pending<Boolean> optional(BearerLease lease, Pending<Boolean> step, String consequence) {
        return Steps.orElse(loop, lease.tolerate(step, consequence, () -> false), Steps::isSecurityError, false)
                .map(done -> refused |= !done);
    }

    private Pending<Void> readCache() {
        if (cacheRead) {
            return Steps.done(loop);
        }
        cacheRead = !security.peerIdentity().isResolvablePrivate(); // after pairing, read again by the identity address
        return withCache(cache::load).map(found -> {
            cached = found.map(Layout::new).orElse(null);
            return null;
        });
    }

    private Pending<Layout> writeCache(Layout layout) {
        if (layout.database.hash().isEmpty()) {
            return loop.completed(layout);
        }
        return withCache(peer -> {
                    cache.save(peer, layout.database);
                    return Optional.empty();
                })
                .map(saved -> layout);
    }

    private Pending<Optional<RemoteDatabase>> withCache(Function<Address, Optional<RemoteDatabase>> work) {
        Address peer = security.peerIdentity();
        if (peer.isResolvablePrivate()) { // a private address changes, so it is no key for the cache
            return loop.completed(Optional.empty());
        }
        return Steps.recover(loop, loop.offload("airoc-gatt-cache", () -> work.apply(peer)), failure -> {
            LoggerFactory.getLogger(DatabaseSync.class)
                    .warn("going on without the GATT cache: {}", failure.getMessage());
            return loop.completed(Optional.empty());
        });
    }
}

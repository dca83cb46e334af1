package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteDescriptor;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.security.internal.link.LinkSecurity;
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
    private @Nullable Layout cached;
    private boolean cacheRead;
    private boolean featuresSet;
    private int watchedCccd;
    private boolean refused;

    DatabaseSync(EventLoop loop, LinkSecurity security, GattCache cache, int features) {
        this.loop = loop;
        this.security = security;
        this.cache = cache;
        this.features = features;
        this.featuresSet = features == 0;
    }

    /** The database as an earlier connection left it. */
    @Nullable
    Layout cached() {
        return cached;
    }

    /** Whether the peer refused some of {@link #configure}, which a more secure link may cure. */
    boolean wasRefused() {
        return refused;
    }

    /**
     * The second read of the hash shows that the database held still. It is also the request after which a server counts
     * us as change-aware.
     */
    Pending<Layout> learn(BearerLease turn, @Nullable Layout known, boolean afresh) {
        return GattService.hash(turn)
                .then(hash -> readCache(hash).then(read -> {
                    Layout candidate = known != null ? known : cached;
                    boolean trusted = !afresh && !hash.isEmpty();
                    if (trusted
                            && candidate != null
                            && candidate.database.hash().equals(hash)) {
                        return settle(turn, candidate);
                    }
                    return new FullDiscovery(turn)
                            .run()
                            .then(services -> settle(turn, new Layout(new RemoteDatabase(hash, services))))
                            .then(this::writeCache);
                }));
    }

    private Pending<Layout> settle(BearerLease turn, Layout layout) {
        String hash = layout.database.hash();
        return configure(turn, layout)
                .then(done -> hash.isEmpty() ? loop.completed(hash) : GattService.hash(turn))
                .map(now -> {
                    if (!now.equals(hash)) {
                        throw keepsChanging();
                    }
                    return layout;
                });
    }

    static GattException keepsChanging() {
        return new GattException(GattStatus.DATABASE_OUT_OF_SYNC, "the peer's database keeps changing");
    }

    /** Announces our features and subscribes to Service Changed. A database is usable without either. */
    Pending<Boolean> configure(BearerLease turn, Layout layout) {
        refused = false;
        return optional(announceFeatures(turn, layout)).then(done -> optional(watchForChanges(turn, layout)));
    }

    private Pending<Boolean> announceFeatures(BearerLease turn, Layout layout) {
        if (featuresSet
                || layout.database
                        .characteristic(GattUuids.CLIENT_SUPPORTED_FEATURES)
                        .isEmpty()) {
            return loop.completed(true);
        }
        return GattService.enableFeatures(turn, features).map(all -> featuresSet = true);
    }

    private Pending<Boolean> watchForChanges(BearerLease turn, Layout layout) {
        int cccd = Optional.ofNullable(layout.serviceChanged)
                .flatMap(characteristic -> characteristic.descriptor(GattUuids.CLIENT_CONFIGURATION))
                .map(RemoteDescriptor::handle)
                .orElse(watchedCccd);
        if (cccd == watchedCccd) {
            return loop.completed(true);
        }
        byte[] indicate =
                new ByteWriter().u16(ClientConfiguration.INDICATION.bit()).toArray();
        return Writes.request(turn, cccd, indicate).map(written -> {
            watchedCccd = cccd;
            return true;
        });
    }

    private Pending<Boolean> optional(Pending<Boolean> step) {
        return Steps.orElse(loop, step, Steps::isRefusal, false).map(done -> refused |= !done);
    }

    private Pending<Void> readCache(String hash) {
        if (cacheRead || hash.isEmpty()) {
            return Steps.done(loop);
        }
        cacheRead = true;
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
        if (peer.isResolvablePrivate()) { // it will not be seen again
            return loop.completed(Optional.empty());
        }
        return Steps.recover(loop, loop.offload("airoc-gatt-cache", () -> work.apply(peer)), failure -> {
            LoggerFactory.getLogger(DatabaseSync.class)
                    .warn("going on without the GATT cache: {}", failure.getMessage());
            return loop.completed(Optional.empty());
        });
    }
}

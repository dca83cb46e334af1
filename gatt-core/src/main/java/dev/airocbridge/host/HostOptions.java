package dev.airocbridge.host;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.EattOptions;
import dev.airocbridge.att.internal.AttSettings;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gatt.client.GattCache;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.security.SecurityOptions;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** How a {@link BleHost} behaves. Immutable: each {@code with} method returns a changed copy. */
public final class HostOptions {
    private String name = "airoc";
    private int mtu = AttBearer.MAX_MTU;
    private int queueBytes = AttSettings.DEFAULT_QUEUE_BYTES;
    private boolean packing = true;
    private boolean includeSearch = true;
    private EattOptions eatt = EattOptions.defaults();
    private SecurityOptions security = SecurityOptions.defaults();
    private Set<ClientFeature> clientFeatures =
            Set.of(ClientFeature.ROBUST_CACHING, ClientFeature.MULTIPLE_HANDLE_VALUE_NOTIFICATIONS);
    private Predicate<? super ConnectionParameters> parameterPolicy = parameters -> true;
    private @Nullable GattCache gattCache;

    private HostOptions() {}

    public static HostOptions defaults() {
        return new HostOptions();
    }

    private HostOptions with(Consumer<HostOptions> change) {
        HostOptions copy = new HostOptions();
        copy.name = name;
        copy.mtu = mtu;
        copy.queueBytes = queueBytes;
        copy.packing = packing;
        copy.includeSearch = includeSearch;
        copy.eatt = eatt;
        copy.security = security;
        copy.clientFeatures = clientFeatures;
        copy.parameterPolicy = parameterPolicy;
        copy.gattCache = gattCache;
        change.accept(copy);
        return copy;
    }

    /** The device name that clients read until a database is served: up to 248 bytes of UTF-8. */
    public HostOptions withName(String deviceName) {
        Require.inRange("the length of a device name", deviceName.getBytes(StandardCharsets.UTF_8).length, 0, 248);
        return with(copy -> copy.name = deviceName);
    }

    /** The ATT MTU that we offer, 23 to 517. Default: 517. */
    public HostOptions withMtu(int offered) {
        return with(copy -> copy.mtu = Require.inRange("the MTU", offered, AttBearer.DEFAULT_MTU, AttBearer.MAX_MTU));
    }

    /**
     * The size of each bearer's and each channel's send queue: a power of two from 4 KiB to 4 MiB. A value takes its length plus 8,
     * rounded up to 16. A small queue bounds delay; a large one wakes its sender less often. Default: 64 KiB.
     */
    public HostOptions withQueueBytes(int bytes) {
        Require.inRange("the queue size", bytes, AttSettings.MIN_QUEUE_BYTES, AttSettings.MAX_QUEUE_BYTES);
        Require.that(Integer.bitCount(bytes) == 1, "the queue size must be a power of two, not " + bytes);
        return with(copy -> copy.queueBytes = bytes);
    }

    /**
     * Whether notifications that are waiting are packed into one Multiple Handle Value Notification, for a client that
     * allows it. Default: yes.
     */
    public HostOptions withPacking(boolean enabled) {
        return with(copy -> copy.packing = enabled);
    }

    public HostOptions withEatt(EattOptions options) {
        return with(copy -> copy.eatt = options);
    }

    public HostOptions withSecurity(SecurityOptions options) {
        return with(copy -> copy.security = options);
    }

    /**
     * What our client announces on discovery. Default: robust caching and multiple notifications. The EATT bit is set
     * when bearers are opened.
     */
    public HostOptions withClientFeatures(Set<ClientFeature> features) {
        return with(copy -> copy.clientFeatures = Set.copyOf(features));
    }

    /** Decides, on the stack's thread, which of a peer's valid parameter requests are accepted. Default: all. */
    public HostOptions withParameterPolicy(Predicate<? super ConnectionParameters> policy) {
        return with(copy -> copy.parameterPolicy = policy);
    }

    /** Where peers' databases are remembered. Default: in memory, for as long as the host lasts. */
    public HostOptions withGattCache(GattCache cache) {
        return with(copy -> copy.gattCache = cache);
    }

    /**
     * Whether discovery searches for included services, which some peers never answer. A database that is found without
     * that search lists no includes, and is not cached. Default: yes.
     */
    public HostOptions withIncludeSearch(boolean enabled) {
        return with(copy -> copy.includeSearch = enabled);
    }

    public boolean includeSearch() {
        return includeSearch;
    }

    public String name() {
        return name;
    }

    public int mtu() {
        return mtu;
    }

    public int queueBytes() {
        return queueBytes;
    }

    public boolean packing() {
        return packing;
    }

    public EattOptions eatt() {
        return eatt;
    }

    public SecurityOptions security() {
        return security;
    }

    public Set<ClientFeature> clientFeatures() {
        return clientFeatures;
    }

    public Predicate<? super ConnectionParameters> parameterPolicy() {
        return parameterPolicy;
    }

    public Optional<GattCache> gattCache() {
        return Optional.ofNullable(gattCache);
    }
}

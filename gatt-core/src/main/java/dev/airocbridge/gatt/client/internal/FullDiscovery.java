package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.gatt.client.CharacteristicDeclaration;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.IncludeDeclaration;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDescriptor;
import dev.airocbridge.gatt.client.RemoteService;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.uuid.Uuid;
import dev.airocbridge.uuid.UuidNames;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Discovers a whole database. Includes and characteristics are each searched for once over all handles, which takes
 * fewer round trips than a search in each service. A fault of the peer's ends one search, and the others go on.
 *
 * <p>It never searches for secondary services, as some peers ignore that request. They are found through the includes,
 * or from the characteristics that they hold.
 */
final class FullDiscovery {
    private static final Set<Uuid> DECLARATIONS =
            Set.of(GattUuids.PRIMARY_SERVICE, GattUuids.SECONDARY_SERVICE, GattUuids.INCLUDE, GattUuids.CHARACTERISTIC);

    private final BearerLease lease;
    private final boolean searchesIncludes;
    private final NavigableMap<Integer, RemoteService> outlines = new TreeMap<>();
    private final NavigableMap<Integer, IncludeDeclaration> includes = new TreeMap<>();
    private final NavigableMap<Integer, CharacteristicDeclaration> declarations = new TreeMap<>();
    private final NavigableMap<Integer, RemoteCharacteristic> characteristics = new TreeMap<>();

    /** The start handles of services whose end is unknown. Each is taken to end at the last attribute found in it. */
    private final Set<Integer> openEnded = new HashSet<>();

    private final Discovery discovery;
    private boolean hasDeclarations;
    private boolean complete = true;

    FullDiscovery(BearerLease lease, boolean searchesIncludes) {
        this.searchesIncludes = searchesIncludes;
        this.lease = lease;
        discovery = new Discovery(lease, () -> complete = false);
    }

    /** False if a search was cut short, or something was left out. */
    boolean isComplete() {
        return complete && searchesIncludes;
    }

    /**
     * Searches the characteristics for a Database Hash. If there is none, the search has covered all handles, and
     * {@link #run} reuses it.
     */
    Pending<Boolean> findsHash() {
        return discovery
                .characteristicsUntil(HandleRange.ALL, GattUuids.DATABASE_HASH::equals)
                .map(found -> {
                    if (found.stream().anyMatch(each -> each.uuid().equals(GattUuids.DATABASE_HASH))) {
                        return true; // discard these: discovery must follow the read of the hash
                    }
                    declare(found);
                    return false;
                });
    }

    Pending<List<RemoteService>> run() {
        return discovery
                .services(HandleRange.ALL)
                .then(primary -> {
                    primary.forEach(service -> outline(service.uuid(), true, service.range()));
                    return searchesIncludes
                            ? discovery.includes(HandleRange.ALL)
                            : lease.loop.completed(List.<IncludeDeclaration>of());
                })
                .then(found -> {
                    for (IncludeDeclaration include : found) {
                        includes.put(include.handle(), include);
                        outline(include.uuid(), false, include.range());
                    }
                    return hasDeclarations
                            ? lease.loop.completed(true)
                            : discovery.characteristics(HandleRange.ALL).map(this::declare);
                })
                .then(declared -> Steps.forEach(
                        lease.loop,
                        List.copyOf(declarations.values()),
                        declaration -> findService(declaration).then(found -> describe(declaration))))
                .map(done -> outlines.values().stream().map(this::fill).toList());
    }

    private boolean declare(List<CharacteristicDeclaration> found) {
        found.forEach(declaration -> declarations.put(declaration.handle(), declaration));
        hasDeclarations = true;
        return true;
    }

    private void outline(Uuid uuid, boolean primary, HandleRange range) {
        outlines.putIfAbsent(range.start(), new RemoteService(uuid, primary, range, List.of(), List.of()));
    }

    /**
     * The service's last handle, limited by the next service's start. Some servers let the last primary service run to
     * 0xFFFF, over the secondary ones that follow it.
     */
    private int endOf(RemoteService service) {
        Integer following = outlines.higherKey(service.range().start());
        return Math.min(service.range().end(), following == null ? Integer.MAX_VALUE : following - 1);
    }

    private @Nullable RemoteService holderOf(int handle) {
        Map.Entry<Integer, RemoteService> before = outlines.floorEntry(handle);
        return before == null || handle > endOf(before.getValue()) ? null : before.getValue();
    }

    /** For a characteristic outside the known services, looks for a service declaration among the handles before it. */
    private Pending<Void> findService(CharacteristicDeclaration declaration) {
        int handle = declaration.handle();
        if (holderOf(handle) != null) {
            return Steps.done(lease.loop);
        }
        Map.Entry<Integer, RemoteService> before = outlines.floorEntry(handle);
        Integer previous = declarations.lowerKey(handle);
        int start = 1 + Math.max(before == null ? 0 : endOf(before.getValue()), previous == null ? 0 : previous);
        return attributes(start, handle - 1).then(this::adoptServices).map(done -> {
            if (holderOf(handle) == null) {
                stretchServiceTo(handle);
            }
            return null;
        });
    }

    /** Extends the preceding service over a characteristic that lies in none, whatever end that service claims. */
    private void stretchServiceTo(int handle) {
        String fault = String.format(Locale.ROOT, "the peer's characteristic at 0x%04X lies in no service", handle);
        Map.Entry<Integer, RemoteService> before = outlines.floorEntry(handle);
        if (before == null || !complete) {
            complete = false;
            lease.reportBreach(fault + " that was found; it is left out");
            return;
        }
        RemoteService service = before.getValue();
        outlines.remove(before.getKey());
        lease.reportBreach(fault + "; it is taken as part of the one before it, " + service.range());
        outlineOpenEnded(service.uuid(), service.primary(), before.getKey());
    }

    private void outlineOpenEnded(Uuid uuid, boolean primary, int start) {
        outline(uuid, primary, new HandleRange(start, HandleRange.ALL.end()));
        openEnded.add(start);
    }

    /** Adds the services whose declarations are among these attributes. */
    private Pending<Void> adoptServices(List<RemoteDescriptor> attributes) {
        return Steps.forEach(lease.loop, attributes, attribute -> {
            boolean primary = attribute.uuid().equals(GattUuids.PRIMARY_SERVICE);
            if (!primary && !attribute.uuid().equals(GattUuids.SECONDARY_SERVICE)) {
                return Steps.done(lease.loop);
            }
            return discovery.orLeaveOut(discovery
                    .serviceUuid(attribute.handle())
                    .map(uuid -> {
                        if (primary && complete) {
                            lease.reportBreach("the peer's list of primary services lacks " + UuidNames.describe(uuid)
                                    + "; it was found by its declaration");
                        }
                        outlineOpenEnded(uuid, primary, attribute.handle());
                        return true;
                    }));
        });
    }

    private Pending<List<RemoteDescriptor>> attributes(int start, int end) {
        return start <= end ? discovery.descriptors(new HandleRange(start, end)) : lease.loop.completed(List.of());
    }

    private Pending<Void> describe(CharacteristicDeclaration declaration) {
        RemoteService holder = holderOf(declaration.handle());
        if (holder == null) {
            return Steps.done(lease.loop);
        }
        Integer following = declarations.higherKey(declaration.handle());
        int end = Math.min(endOf(holder), following == null ? Integer.MAX_VALUE : following - 1);
        return attributes(declaration.valueHandle() + 1, end).then(found -> {
            characteristics.put(
                    declaration.handle(),
                    new RemoteCharacteristic(
                            holder.uuid(),
                            declaration.uuid(),
                            declaration.handle(),
                            declaration.valueHandle(),
                            declaration.properties(),
                            found.stream()
                                    .takeWhile(each -> !DECLARATIONS.contains(each.uuid()))
                                    .toList()));
            return adoptServices(found);
        });
    }

    private RemoteService fill(RemoteService outline) {
        int start = outline.range().start();
        HandleRange range = new HandleRange(start, endOf(outline));
        List<IncludeDeclaration> included = within(includes, range);
        List<RemoteCharacteristic> held = within(characteristics, range);
        if (openEnded.contains(start)) {
            int last = IntStream.concat(
                            included.stream().mapToInt(IncludeDeclaration::handle),
                            held.stream().mapToInt(FullDiscovery::lastHandle))
                    .reduce(start, Math::max);
            range = new HandleRange(start, Math.min(last, range.end()));
        }
        return new RemoteService(outline.uuid(), outline.primary(), range, included, held);
    }

    private static int lastHandle(RemoteCharacteristic characteristic) {
        return characteristic.descriptors().stream()
                .mapToInt(RemoteDescriptor::handle)
                .reduce(characteristic.valueHandle(), Math::max);
    }

    private static <T> List<T> within(NavigableMap<Integer, T> byHandle, HandleRange range) {
        return new ArrayList<>(
                byHandle.subMap(range.start(), true, range.end(), true).values());
    }
}

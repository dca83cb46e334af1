package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.gatt.client.CharacteristicDeclaration;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.IncludeDeclaration;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDescriptor;
import dev.airocbridge.gatt.client.RemoteService;
import dev.airocbridge.gatt.client.ServiceDeclaration;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * Discovers a whole database. Includes and characteristics are each searched for once over all handles, which takes
 * fewer round trips than a search in each service.
 */
final class FullDiscovery {
    private static final Set<Uuid> DECLARATIONS =
            Set.of(GattUuids.PRIMARY_SERVICE, GattUuids.SECONDARY_SERVICE, GattUuids.INCLUDE, GattUuids.CHARACTERISTIC);

    private final BearerLease turn;
    private final NavigableMap<Integer, RemoteService> outlines = new TreeMap<>();
    private final NavigableMap<Integer, IncludeDeclaration> includes = new TreeMap<>();
    private final NavigableMap<Integer, CharacteristicDeclaration> declarations = new TreeMap<>();
    private final NavigableMap<Integer, RemoteCharacteristic> characteristics = new TreeMap<>();

    FullDiscovery(BearerLease turn) {
        this.turn = turn;
    }

    Pending<List<RemoteService>> run() {
        return Discovery.services(turn, HandleRange.ALL, GattUuids.PRIMARY_SERVICE)
                .then(primary -> {
                    primary.forEach(service -> outline(service.uuid(), true, service.range()));
                    // Many servers refuse this group type. Their secondary services are found through includes.
                    return Steps.<List<ServiceDeclaration>>orElse(
                            turn.loop,
                            Discovery.services(turn, HandleRange.ALL, GattUuids.SECONDARY_SERVICE),
                            Steps::isRefusal,
                            List.of());
                })
                .then(secondary -> {
                    secondary.forEach(service -> outline(service.uuid(), false, service.range()));
                    return Discovery.includes(turn, HandleRange.ALL);
                })
                .then(found -> {
                    for (IncludeDeclaration include : found) {
                        includes.put(include.handle(), include);
                        outline(include.uuid(), false, include.range());
                    }
                    return Discovery.characteristics(turn, HandleRange.ALL);
                })
                .then(found -> {
                    found.forEach(declaration -> declarations.put(declaration.handle(), declaration));
                    return Steps.forEach(turn.loop, found, this::describe);
                })
                .map(done -> outlines.values().stream().map(this::fill).toList());
    }

    private void outline(Uuid uuid, boolean primary, HandleRange range) {
        outlines.putIfAbsent(range.start(), new RemoteService(uuid, primary, range, List.of(), List.of()));
    }

    /** Some servers let the last primary service run to 0xFFFF, over the secondary ones that follow it. */
    private int endOf(RemoteService service) {
        Integer following = outlines.higherKey(service.range().start());
        return Math.min(service.range().end(), following == null ? Integer.MAX_VALUE : following - 1);
    }

    private Pending<?> describe(CharacteristicDeclaration declaration) {
        Map.Entry<Integer, RemoteService> holder = outlines.floorEntry(declaration.handle());
        if (holder == null || declaration.handle() > endOf(holder.getValue())) {
            return Steps.done(turn.loop); // in a secondary service that nothing includes
        }
        Integer following = declarations.higherKey(declaration.handle());
        int end = Math.min(endOf(holder.getValue()), following == null ? Integer.MAX_VALUE : following - 1);
        Pending<List<RemoteDescriptor>> descriptors = declaration.valueHandle() < end
                ? Discovery.descriptors(turn, new HandleRange(declaration.valueHandle() + 1, end))
                : turn.loop.completed(List.of());
        return descriptors.map(found -> characteristics.computeIfAbsent(
                declaration.handle(),
                handle -> new RemoteCharacteristic(
                        holder.getValue().uuid(),
                        declaration.uuid(),
                        declaration.handle(),
                        declaration.valueHandle(),
                        declaration.properties(),
                        found.stream()
                                .takeWhile(each -> !DECLARATIONS.contains(each.uuid()))
                                .toList())));
    }

    private RemoteService fill(RemoteService outline) {
        HandleRange range = new HandleRange(outline.range().start(), endOf(outline));
        return new RemoteService(
                outline.uuid(), outline.primary(), range, within(includes, range), within(characteristics, range));
    }

    private static <T> List<T> within(NavigableMap<Integer, T> byHandle, HandleRange range) {
        return new ArrayList<>(
                byHandle.subMap(range.start(), true, range.end(), true).values());
    }
}

package dev.airocbridge.gatt.client.internal;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteService;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.uuid.Uuid;
import dev.airocbridge.uuid.UuidNames;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What each handle of a peer's database means. */
final class Layout {
    final RemoteDatabase database;

    /** The Service Changed characteristic, or null if the database has none. */
    final @Nullable RemoteCharacteristic serviceChanged;

    private final Map<Integer, RemoteCharacteristic> byValueHandle = new HashMap<>();

    /** The UUIDs from an attribute's service down to the attribute. */
    private final Map<Integer, List<Uuid>> paths = new HashMap<>();

    Layout(RemoteDatabase database) {
        this.database = database;
        serviceChanged = database.characteristic(GattUuids.GENERIC_ATTRIBUTE, GattUuids.SERVICE_CHANGED)
                .orElse(null);
        for (RemoteService service : database.services()) {
            Uuid top = service.uuid();
            paths.put(service.range().start(), List.of(top));
            service.includes().forEach(each -> paths.put(each.handle(), List.of(top, each.uuid(), GattUuids.INCLUDE)));
            for (RemoteCharacteristic characteristic : service.characteristics()) {
                Uuid uuid = characteristic.uuid();
                byValueHandle.put(characteristic.valueHandle(), characteristic);
                paths.put(characteristic.handle(), List.of(top, uuid, GattUuids.CHARACTERISTIC));
                paths.put(characteristic.valueHandle(), List.of(top, uuid));
                characteristic.descriptors().forEach(each -> paths.put(each.handle(), List.of(top, uuid, each.uuid())));
            }
        }
    }

    boolean isValue(int handle) {
        return byValueHandle.containsKey(handle);
    }

    /** Whether the handle named the same attribute in an earlier database. False if that database is unknown. */
    boolean agrees(@Nullable Layout earlier, int handle) {
        return earlier != null && Objects.equals(paths.get(handle), earlier.paths.get(handle));
    }

    /** Finds a characteristic of this or an earlier database. It never guesses between several. */
    RemoteCharacteristic locate(RemoteCharacteristic wanted) {
        RemoteCharacteristic there = byValueHandle.get(wanted.valueHandle());
        if (there != null && isAlike(there, wanted)) {
            return there;
        }
        List<RemoteCharacteristic> alike = byValueHandle.values().stream()
                .filter(each -> isAlike(each, wanted))
                .toList();
        if (alike.size() == 1) {
            return alike.get(0);
        }
        String name = "characteristic " + UuidNames.describe(wanted.uuid());
        throw alike.isEmpty()
                ? new GattException(GattStatus.ATTRIBUTE_NOT_FOUND, "the peer no longer has " + name)
                : new GattException(
                        GattStatus.DATABASE_OUT_OF_SYNC, name + " has moved, and the peer has several like it");
    }

    private static boolean isAlike(RemoteCharacteristic one, RemoteCharacteristic other) {
        return one.uuid().equals(other.uuid()) && one.service().equals(other.service());
    }
}

package dev.airocbridge.gatt.db.file;

import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.AttributeBuilder;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.Descriptor;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Collects a file's attributes in its order, and checks their handles while it is still known where each came from. */
final class Draft {
    private static final int MAX_WARNINGS = 100;

    private record Include(Place place, int start, @Nullable Uuid uuid) {}

    private final Place file;
    private final List<Service.Builder> services = new ArrayList<>();
    private final Map<Integer, Place> handles = new HashMap<>();
    private final Map<Integer, Uuid> serviceUuids = new HashMap<>();
    private final List<Include> includes = new ArrayList<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private Characteristic.@Nullable Builder characteristic;
    private int last;

    Draft(Place file) {
        this.file = file;
    }

    static String hex(int handle) {
        return String.format("0x%04X", handle);
    }

    Place file() {
        return file;
    }

    void warn(Place place, String message) {
        if (warnings.size() < MAX_WARNINGS) {
            warnings.add(place.say(message));
        }
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }

    void addTable(Place place, byte[] table) {
        if (table.length == 0) {
            throw place.fault("the table is empty");
        }
        services.addAll(place.blame(() -> Service.fromTable(table)));
    }

    Service.Builder service(Place place, int handle, Uuid uuid, boolean primary) {
        last = 0;
        characteristic = null;
        Service.Builder service = (primary ? Service.primary(uuid) : Service.secondary(uuid)).at(take(place, handle));
        services.add(service);
        serviceUuids.put(handle, uuid);
        return service;
    }

    void include(Place place, int handle, int start, int end, @Nullable Uuid uuid) {
        if (characteristic != null) {
            throw place.fault("an include must come before its service's characteristics");
        }
        place.blame(() -> current(place).include(take(place, handle), start, end));
        includes.add(new Include(place, start, uuid));
    }

    Characteristic.Builder characteristic(Place place, int handle, int valueHandle, Uuid uuid, int properties) {
        Characteristic.Builder added = place.blame(() -> Characteristic.builder(uuid, Property.fromBits(properties)));
        current(place).add(added.exact().at(take(place, handle), take(place, valueHandle)));
        characteristic = added;
        return added;
    }

    Descriptor descriptor(Place place, int handle, Uuid uuid) {
        if (characteristic == null) {
            throw place.fault("a descriptor must follow a characteristic");
        }
        Descriptor descriptor = place.blame(() -> Descriptor.of(uuid)).at(take(place, handle));
        characteristic.add(descriptor);
        return descriptor;
    }

    /**
     * Sets an attribute's initial value and maximum length. A maximum of 0 means that the firmware keeps the value
     * elsewhere, so the defaults stay.
     */
    void value(Place place, AttributeBuilder<?> attribute, byte[] value, int maxLength) {
        if (maxLength > Attribute.MAX_LENGTH) {
            warn(place, "ATT allows 512 bytes in a value, so this one of " + maxLength + " is cut");
        }
        if (maxLength > 0) {
            int limit = Math.min(maxLength, Attribute.MAX_LENGTH);
            attribute.maxLength(limit).value(Arrays.copyOf(value, Math.min(value.length, limit)));
        }
    }

    GattDatabase build() {
        if (services.isEmpty()) {
            throw file.fault("the file describes no service of a GATT server");
        }
        for (Include include : includes) {
            Uuid actual = serviceUuids.get(include.start());
            if (actual == null || (include.uuid() != null && !actual.equals(include.uuid()))) {
                String wanted = include.uuid() == null ? "a service" : "service " + include.uuid();
                throw include.place()
                        .fault("this includes " + wanted + " at " + hex(include.start()) + ", but "
                                + (actual == null ? "none" : actual) + " starts there");
            }
        }
        return file.blame(() -> GattDatabase.of(services));
    }

    private Service.Builder current(Place place) {
        if (services.isEmpty()) {
            throw place.fault("a table must start with a service");
        }
        return services.get(services.size() - 1);
    }

    private int take(Place place, int handle) {
        if (handle < 1 || handle > 0xFFFF) {
            throw place.fault("handle " + hex(handle) + " is outside 0x0001-0xFFFF");
        }
        Place other = handles.putIfAbsent(handle, place);
        if (other != null) {
            throw place.fault("handle " + hex(handle) + " is already used at " + other);
        }
        if (handle < last) {
            throw place.fault("handle " + hex(handle) + " follows " + hex(last) + "; a service's handles must rise");
        }
        last = handle;
        return handle;
    }
}

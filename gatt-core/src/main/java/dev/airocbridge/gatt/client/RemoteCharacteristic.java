package dev.airocbridge.gatt.client;

import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.uuid.Uuid;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A peer's characteristic. Immutable. It stays usable after the database changes, and on a later connection: a
 * {@link GattClient} finds it again by its two UUIDs.
 *
 * @param service the service that holds it
 * @param uuid the characteristic's type
 * @param handle its declaration's handle
 * @param valueHandle its value's handle
 * @param properties the operations that it declares
 * @param descriptors in the order of their handles
 */
public record RemoteCharacteristic(
        Uuid service,
        Uuid uuid,
        int handle,
        int valueHandle,
        Set<Property> properties,
        List<RemoteDescriptor> descriptors) {
    public RemoteCharacteristic {
        properties = Property.fromBits(Property.toBits(properties));
        descriptors = List.copyOf(descriptors);
    }

    public boolean has(Property property) {
        return properties.contains(property);
    }

    /** The first descriptor of that type. */
    public Optional<RemoteDescriptor> descriptor(Uuid type) {
        return descriptors.stream().filter(each -> each.uuid().equals(type)).findFirst();
    }
}

package dev.airocbridge.gatt.client;

import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.uuid.Uuid;
import java.util.Set;

/**
 * A characteristic as discovery reports it, without its descriptors. Immutable.
 *
 * @param handle the declaration's own handle
 * @param uuid the characteristic's type
 * @param valueHandle the handle to read and write
 * @param properties the operations that it declares
 */
public record CharacteristicDeclaration(int handle, Uuid uuid, int valueHandle, Set<Property> properties) {
    public CharacteristicDeclaration {
        properties = Property.fromBits(Property.toBits(properties));
    }
}

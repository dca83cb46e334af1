package dev.airocbridge.gatt.db;

import dev.airocbridge.uuid.Uuid;
import org.jspecify.annotations.Nullable;

/** The attributes whose values the stack keeps, whatever a database says about them. */
final class StackValues {
    private StackValues() {}

    /** The value before any client has written, or null if the attribute is the application's. */
    static byte @Nullable [] initial(Attribute.Kind kind, Uuid type) {
        if (kind == Attribute.Kind.DESCRIPTOR) {
            boolean configuration =
                    type.equals(GattUuids.CLIENT_CONFIGURATION) || type.equals(GattUuids.SERVER_CONFIGURATION);
            return configuration ? new byte[2] : null;
        }
        if (type.equals(GattUuids.CLIENT_SUPPORTED_FEATURES) || type.equals(GattUuids.SERVER_SUPPORTED_FEATURES)) {
            return new byte[1];
        }
        if (type.equals(GattUuids.SERVICE_CHANGED)) {
            return new byte[4];
        }
        return type.equals(GattUuids.DATABASE_HASH) ? new byte[16] : null;
    }
}

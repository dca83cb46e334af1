package dev.airocbridge.gatt.db;

/** An enum constant that stands for one bit of a field. Immutable. */
public sealed interface Flag permits ClientConfiguration, ClientFeature, ExtendedProperty, Permission, Property {
    /** The mask of this flag. */
    int bit();

    default boolean isIn(int bits) {
        return (bits & bit()) != 0;
    }
}

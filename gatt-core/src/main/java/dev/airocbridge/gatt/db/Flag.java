package dev.airocbridge.gatt.db;

/** An enum constant that stands for one bit of a field. Immutable. */
public sealed interface Flag permits ClientConfiguration, ClientFeature, ExtendedProperty, Permission, Property {
    /** The mask of this flag. */
    @SuppressWarnings("EnumOrdinal") // each enum lists every bit of its field, from the lowest up
    default int bit() {
        return 1 << ((Enum<?>) this).ordinal();
    }

    default boolean isIn(int bits) {
        return (bits & bit()) != 0;
    }
}

package dev.airocbridge.gatt.db;

import dev.airocbridge.uuid.Uuid;

/** The UUIDs that GATT itself and the GAP service use. Immutable. */
public final class GattUuids {
    public static final Uuid GENERIC_ACCESS = Uuid.of16(0x1800);
    public static final Uuid GENERIC_ATTRIBUTE = Uuid.of16(0x1801);

    public static final Uuid PRIMARY_SERVICE = Uuid.of16(0x2800);
    public static final Uuid SECONDARY_SERVICE = Uuid.of16(0x2801);
    public static final Uuid INCLUDE = Uuid.of16(0x2802);
    public static final Uuid CHARACTERISTIC = Uuid.of16(0x2803);

    public static final Uuid EXTENDED_PROPERTIES = Uuid.of16(0x2900);
    public static final Uuid USER_DESCRIPTION = Uuid.of16(0x2901);
    public static final Uuid CLIENT_CONFIGURATION = Uuid.of16(0x2902);
    public static final Uuid SERVER_CONFIGURATION = Uuid.of16(0x2903);
    public static final Uuid PRESENTATION_FORMAT = Uuid.of16(0x2904);
    public static final Uuid AGGREGATE_FORMAT = Uuid.of16(0x2905);

    public static final Uuid DEVICE_NAME = Uuid.of16(0x2A00);
    public static final Uuid APPEARANCE = Uuid.of16(0x2A01);
    public static final Uuid SERVICE_CHANGED = Uuid.of16(0x2A05);
    public static final Uuid CENTRAL_ADDRESS_RESOLUTION = Uuid.of16(0x2AA6);
    public static final Uuid CLIENT_SUPPORTED_FEATURES = Uuid.of16(0x2B29);
    public static final Uuid DATABASE_HASH = Uuid.of16(0x2B2A);
    public static final Uuid SERVER_SUPPORTED_FEATURES = Uuid.of16(0x2B3A);

    private GattUuids() {}
}

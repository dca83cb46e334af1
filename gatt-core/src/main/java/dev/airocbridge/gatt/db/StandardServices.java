package dev.airocbridge.gatt.db;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Require;

/**
 * The two services that a GATT server is expected to have. Each is a builder, so it can be moved or extended. Safe for
 * any thread.
 */
public final class StandardServices {
    private static final int MAX_NAME_LENGTH = 248;

    private StandardServices() {}

    /** The GAP service, with this Device Name and an unknown Appearance. It takes five handles. */
    public static Service.Builder genericAccess(String deviceName) {
        return genericAccess(deviceName, 0);
    }

    /** The GAP service, with Device Name and Appearance. It takes five handles. */
    public static Service.Builder genericAccess(String deviceName, int appearance) {
        Require.inRange("the appearance", appearance, 0, 0xFFFF);
        return Service.primary(GattUuids.GENERIC_ACCESS)
                .add(Characteristic.builder(GattUuids.DEVICE_NAME, Property.READ)
                        .maxLength(MAX_NAME_LENGTH)
                        .value(deviceName))
                .add(Characteristic.builder(GattUuids.APPEARANCE, Property.READ)
                        .fixedLength(2)
                        .value(new ByteWriter().u16(appearance).toArray()));
    }

    /**
     * The Central Address Resolution characteristic, for a central's GAP service. It says whether the central can be
     * the target of directed advertising to a private address.
     */
    public static Characteristic.Builder centralAddressResolution(boolean supported) {
        return Characteristic.builder(GattUuids.CENTRAL_ADDRESS_RESOLUTION, Property.READ)
                .fixedLength(1)
                .value(new byte[] {(byte) (supported ? 1 : 0)});
    }

    /**
     * The GATT service, with Service Changed, Client Supported Features, Database Hash and Server Supported Features.
     * It takes ten handles. A client can allow packed notifications and robust caching only through it.
     */
    public static Service.Builder genericAttribute() {
        return Service.primary(GattUuids.GENERIC_ATTRIBUTE)
                .add(Characteristic.builder(GattUuids.SERVICE_CHANGED, Property.INDICATE))
                .add(Characteristic.builder(GattUuids.CLIENT_SUPPORTED_FEATURES, Property.READ, Property.WRITE))
                .add(Characteristic.builder(GattUuids.DATABASE_HASH, Property.READ))
                .add(Characteristic.builder(GattUuids.SERVER_SUPPORTED_FEATURES, Property.READ));
    }
}

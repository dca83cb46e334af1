package dev.airocbridge.bench;

import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.uuid.Uuid;

/**
 * The service of Infineon's GATT throughput example. Their client finds it by name and UUID, and then assumes the
 * CCCD three handles after the service and WriteMe five after it. Safe for any thread.
 */
public final class TputService {
    /** Infineon's client looks for this as the Complete Local Name. */
    public static final String NAME = "TPUT";

    public static final Uuid SERVICE = Uuid.parse("1AEC0D20-5D1E-43D3-AF17-080732CB7BCC");
    public static final Uuid NOTIFY = Uuid.parse("F7B01381-91E9-4D30-9E78-84675921251E");
    public static final Uuid WRITE_ME = Uuid.parse("D4707B26-85A3-4465-ADE4-AFB370CF58C7");

    /** The PSM of the benchmark's credit-based channel, unless another is given. Infineon's example has no channel. */
    public static final int PSM = 0x80;

    private static final int FIRST_HANDLE = 0x0009;

    private TputService() {}

    /** A new database with the GAP service, the throughput service at Infineon's handles, and the GATT service. */
    public static GattDatabase database() {
        return database(NAME);
    }

    /** Like {@link #database()}, with another Device Name. */
    public static GattDatabase database(String deviceName) {
        return database(deviceName, Characteristic.builder(NOTIFY, Property.NOTIFY));
    }

    /** Like {@link #database()}, for a server that also sends indications. */
    public static GattDatabase databaseWithIndications() {
        return database(NAME, Characteristic.builder(NOTIFY, Property.NOTIFY, Property.INDICATE));
    }

    private static GattDatabase database(String deviceName, Characteristic.Builder source) {
        Service.Builder service = Service.primary(SERVICE)
                .at(FIRST_HANDLE)
                .name("Throughput")
                .add(source.name("Notify"))
                .add(Characteristic.builder(WRITE_ME, Property.WRITE_WITHOUT_RESPONSE, Property.WRITE)
                        .name("WriteMe"));
        // Our GATT service needs more handles than Infineon's has before the throughput service, so it comes last.
        return GattDatabase.of(
                StandardServices.genericAccess(deviceName), service, StandardServices.genericAttribute());
    }
}

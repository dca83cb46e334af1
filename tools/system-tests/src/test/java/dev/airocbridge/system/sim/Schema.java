package dev.airocbridge.system.sim;

import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.uuid.Uuid;
import java.nio.charset.StandardCharsets;

/** The database that every node serves. Its handles are the same everywhere, and stay when services come and go. */
final class Schema {
    static final Uuid SERVICE = Uuid.parse("fff0");
    static final Uuid NOTIFIED = Uuid.parse("fff1");
    static final Uuid INDICATED = Uuid.parse("fff2");
    static final Uuid WRITTEN = Uuid.parse("fff3");
    static final Uuid READ = Uuid.parse("fff4");
    static final Uuid SECRET = Uuid.parse("fff5");

    /** Longer than the smaller MTUs, so that it takes a long read. */
    static final byte[] TEXT = "0123456789".repeat(9).getBytes(StandardCharsets.US_ASCII);

    private static final GattDatabase MODEL = database();

    private Schema() {}

    static GattDatabase database() {
        return GattDatabase.of(
                StandardServices.genericAttribute(),
                Service.primary(SERVICE)
                        .add(Characteristic.builder(NOTIFIED, Property.NOTIFY))
                        .add(Characteristic.builder(INDICATED, Property.INDICATE))
                        .add(Characteristic.builder(WRITTEN, Property.WRITE, Property.WRITE_WITHOUT_RESPONSE))
                        .add(Characteristic.builder(READ, Property.READ).value(TEXT))
                        .add(Characteristic.builder(SECRET, Property.READ, Property.WRITE)
                                .protect(Protection.ENCRYPTED)));
    }

    static Service.Builder extraService() {
        return Service.primary(Uuid.parse("ffe0")).add(Characteristic.builder(Uuid.parse("ffe1"), Property.READ));
    }

    static int handle(Uuid characteristic) {
        return MODEL.characteristic(characteristic).valueHandle();
    }
}

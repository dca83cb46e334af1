package dev.airocbridge.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Property;
import java.util.List;
import org.junit.jupiter.api.Test;

class TputServiceTest {
    @Test
    void hasTheHandlesThatInfineonsClientAssumes() {
        for (GattDatabase database : List.of(TputService.database(), TputService.databaseWithIndications())) {
            assertEquals(9, database.service(TputService.SERVICE).startHandle());
            assertEquals(TputService.NOTIFY, database.attribute(9 + 2).type());
            assertEquals(
                    GattUuids.CLIENT_CONFIGURATION, database.attribute(9 + 3).type());
            assertEquals(TputService.WRITE_ME, database.attribute(9 + 5).type());
            assertTrue(database.characteristic(TputService.WRITE_ME).has(Property.WRITE_WITHOUT_RESPONSE));
            assertTrue(
                    database.characteristic(GattUuids.CLIENT_SUPPORTED_FEATURES).has(Property.WRITE));
        }
    }
}

package dev.airocbridge.system.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.MultiNotification;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.testkit.testing.Lab;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ReusedBuffersTest extends Lab {
    private static final Uuid BATTERY = Uuid.of16(0x180F);
    private static final Uuid LEVEL = Uuid.of16(0x2A19);

    @Test
    void oneMultiNotificationFillsOneArray() {
        GattDatabase database =
                GattDatabase.of(Service.primary(BATTERY).add(Characteristic.builder(LEVEL, Property.NOTIFY)));
        int handle =
                database.service(BATTERY).characteristic(LEVEL).orElseThrow().valueHandle();
        try (BleHost sensor = BleHost.open(board().port());
                BleHost reader = BleHost.open(board().port())) {
            sensor.serve(database);
            sensor.advertise(Advertising.of("Sensor")).await();
            GattClient client = reader.connect(sensor.address()).await().client();
            var level = client.discover()
                    .await()
                    .service(BATTERY)
                    .orElseThrow()
                    .characteristic(LEVEL)
                    .orElseThrow();
            byte[] heard = new byte[8];
            AtomicInteger filled = new AtomicInteger();
            client.subscribe(level, value -> value.copyTo(heard, filled.getAndAdd(value.length())))
                    .await();

            GattServer server = sensor.accept().await().server();
            MultiNotification values = new MultiNotification();
            server.notify(values.add(handle, new byte[] {1, 2}).add(handle, new byte[] {3}))
                    .check();
            server.notify(values.clear().add(handle, new byte[] {4}).add(handle, new byte[] {5, 6}))
                    .check();
            clock.sleep(Duration.ofSeconds(1));
            assertThat(heard).containsExactly(1, 2, 3, 4, 5, 6, 0, 0);
        }
    }
}

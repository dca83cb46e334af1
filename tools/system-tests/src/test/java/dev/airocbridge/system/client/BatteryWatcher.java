package dev.airocbridge.system.client;

import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.function.Consumer;

/** The complete central of docs/gatt-client.md. */
final class BatteryWatcher {
    private BatteryWatcher() {}

    static void watch(Port port, Consumer<String> out) {
        Uuid battery = Uuid.of16(0x180F);
        try (BleHost host = BleHost.open(port)) {
            ScanResult found = host.find(ScanOptions.defaults().matchingService(battery), Duration.ofSeconds(10))
                    .await();
            Connection connection = host.connect(found.address()).await();
            GattClient client = connection.client();
            client.exchangeMtu();
            RemoteCharacteristic level =
                    client.discover(battery, Uuid.of16(0x2A19)).await();
            out.accept("battery at " + client.read(level).await()[0] + "%");
            client.subscribe(level, value -> out.accept("now " + value.u8(0) + "%"))
                    .await();
            out.accept("ended: " + connection.closed().await().reason());
        }
    }
}

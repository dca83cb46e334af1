package dev.airocbridge.system.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** What scan results, subscriptions and a server say about themselves. */
class DescriptionsTest {
    private static final Uuid UUID = Uuid.of16(0xFFF1);

    @Test
    void theyAreReadableAndAPeersNameIsEscaped() {
        GattDatabase database =
                GattDatabase.of(Service.primary(UUID).add(Characteristic.builder(UUID, Property.NOTIFY)));
        Characteristic local = database.characteristic(UUID);
        try (Emulator emulator = Emulator.on(VirtualClock.create());
                BleHost central = BleHost.open(
                        emulator.addBoard(BoardOptions.builder().build()).port());
                BleHost peripheral = BleHost.open(
                        emulator.addBoard(BoardOptions.builder().build()).port())) {
            peripheral.serve(database);
            peripheral.advertise(Advertising.of("a\u001B[2J\n")).await();
            ScanResult found = central.find(ScanOptions.defaults().matchingName("a\u001B[2J\n"), Duration.ofSeconds(5))
                    .await();
            assertThat(found)
                    .hasToString(peripheral.address() + " \"a\\x1B[2J\\x0A\", "
                            + found.rssi().getAsInt() + " dBm, connectable");

            GattClient client = central.connect(found.address()).await().client();
            GattServer server = peripheral.accept().await().server();
            assertThat(server.subscription(local).toString()).contains("enabled nothing");
            assertThat(client.subscribe(client.discover(UUID, UUID).await(), value -> {})
                            .await()
                            .toString())
                    .startsWith("notifications of ");
            assertThat(server.subscription(local))
                    .hasToString("client " + central.address() + " has enabled notifications for " + local);

            assertThat(server.mtu()).isEqualTo(23);
            int agreed = client.exchangeMtu().await();
            assertThat(server.mtu()).isEqualTo(agreed).isGreaterThan(23);
        }
    }
}

package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.gap.Phy;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code --json-lines} on each command that is left running. */
class JsonLinesTest {
    private static final String READY = "{\"event\":\"ready\"";

    @TempDir
    private Path folder;

    private RemoteDevice device;

    @BeforeEach
    void start() {
        device = new RemoteDevice(folder);
    }

    @AfterEach
    void stop() {
        device.close();
    }

    private static List<String> names(Cli.Result result) {
        assertThat(result.exit()).as(result.err()).isZero();
        assertThat(result.lines("event")).hasSameSizeAs(result.out().lines().toList());
        return result.lines("event").stream()
                .map(line -> line.get("event").textValue())
                .toList();
    }

    @Test
    void scanReportsEachDeviceAsItIsHeard() {
        try (Cli scan = device.start("scan --json-lines --seconds 600")) {
            scan.awaitText("Sensor");
            assertThat(names(scan.stop())).startsWith("ready", "device").endsWith("stopped");
        }
    }

    @Test
    void subscribeIsReadyOnceValuesWouldArriveOnTheLinkThatWasAskedFor() {
        try (Cli subscribe = device.start(
                "gatt subscribe --peer Sensor --uuid 2a19 --count 1 --json-lines --interval-ms 10 --phy 2m")) {
            subscribe.awaitText(READY);
            Connection link = device.host.accept().await();
            assertThat(link.timing().interval()).hasMillis(10);
            assertThat(link.phy().tx()).isEqualTo(Phy.LE_2M);
            link.server()
                    .notify(device.characteristic(RemoteDevice.LEVEL), new byte[] {7})
                    .check();
            Cli.Result result = subscribe.await();
            assertThat(names(result)).containsExactly("ready", "connected", "value", "stopped");
            assertThat(result.out()).contains("\"handle\":34,\"value\":\"07\"");
        }
    }

    @Test
    void serveTakesSeveralCentralsAndReportsTheirWrites() throws IOException {
        Path table = Files.writeString(folder.resolve("db.c"), """
                const uint8_t gatt_database[] = {
                    PRIMARY_SERVICE_UUID16(0x20, 0xFFF0), CHARACTERISTIC_UUID16_WRITABLE(0x21, 0x22, 0xFFF1, 0x0A, 0x0A),
                };
                """);
        try (Cli serve = device.start("serve --json-lines --db", table);
                BleHost second = BleHost.open(device.addBoard().port())) {
            serve.awaitText(READY);
            Connection one = device.host.connect(device.own.address()).await();
            Connection two = second.connect(device.own.address()).await();
            one.client().write(0x22, new byte[] {1, 2}).await();
            assertThat(two.client().read(0x22).await()).containsExactly(1, 2);
            one.disconnect();
            serve.awaitText("disconnected");
            Cli.Result result = serve.stop();
            assertThat(names(result))
                    .containsExactly("ready", "connected", "connected", "written", "disconnected", "stopped");
            assertThat(result.out())
                    .contains("\"peer\":\"" + device.host.address() + "\",\"handle\":34,\"value\":\"0102\"");
        }
    }

    @Test
    void streamReportsItsCentral() {
        try (Cli stream = device.start("stream --json-lines")) {
            stream.awaitText(READY);
            Connection link = device.host.connect(device.own.address()).await();
            stream.awaitText("\"connected\"");
            link.disconnect();
            stream.awaitText("\"disconnected\"");
            assertThat(names(stream.stop())).containsExactly("ready", "connected", "disconnected", "stopped");
        }
    }

    @Test
    void bridgeSaysWhereItListens() {
        try (Cli bridge = device.start("bridge --json-lines --listen 0")) {
            String place = bridge.awaitText("\"}").replaceFirst("(?s).*\"port\":\"([^\"]+).*", "$1");
            assertThat(Cli.run("hci", "--port", place, "0x04", "0x0009").out())
                    .contains(device.own.address().toString());
            bridge.awaitText("\"disconnected\"");
            assertThat(names(bridge.stop())).containsExactly("ready", "connected", "disconnected", "stopped");
        }
    }

    @Test
    void itIsNotCombinedWithJson() {
        assertThat(device.run("scan --json --json-lines").exit()).isEqualTo(2);
    }
}

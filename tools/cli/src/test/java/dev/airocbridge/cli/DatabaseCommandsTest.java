package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.HandleRange;
import dev.airocbridge.gatt.client.RemoteDescriptor;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code db show} and {@code serve}. */
class DatabaseCommandsTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final String TABLE = """
            const uint8_t gatt_database[] = {
                PRIMARY_SERVICE_UUID16(0x14, UUID_SERVICE_GAP),
                CHARACTERISTIC_UUID16(0x15, 0x16, UUID_CHARACTERISTIC_DEVICE_NAME, 0x02, GATTDB_PERM_READABLE),
                PRIMARY_SERVICE_UUID16(0x28, 0xFFF0),
                CHARACTERISTIC_UUID128_WRITABLE(0x29, 0x2A, DATA_UUID, 0x1A, 0x2A),
                CHAR_DESCRIPTOR_UUID16_WRITABLE(0x2B, 0x2902, 0x0A),
                CHARACTERISTIC_UUID16(0x30, 0x31, 0xFFF2, 0x02, GATTDB_PERM_READABLE | GATTDB_PERM_AUTH_READABLE),
            };
            char name[] = "Kettle";
            gatt_db_lookup_table_t values[] = {{0x16, 8, 6, name}};
            """;
    private static final String DATA = "5a1e0002-7c3d-4b6e-9f80-a1b2c3d4e5f6";
    private static final String DEFINE = "-DDATA_UUID=" + DATA;

    @TempDir
    private Path folder;

    private Path table;

    @BeforeEach
    void writeTable() throws IOException {
        table = Files.writeString(folder.resolve("db.c"), TABLE);
    }

    @Test
    void showListsEveryHandle() {
        Cli.Result result = Cli.run("db", "show", table, DEFINE);
        assertThat(result.exit()).isZero();
        assertThat(result.out().lines())
                .contains(
                        "0x0014  primary service 1800 (Generic Access), to 0x0016",
                        "0x0016      value [readable] 6 of 8 bytes: 4b6574746c65  \"Kettle\"",
                        "0x0029    characteristic " + DATA + ": read, write, notify",
                        "attributes: 9, services: 2");
    }

    @Test
    void showGivesJsonThatScriptsCanRelyOn() {
        JsonNode document = Cli.run("db", "show", table, DEFINE, "--json").json();
        JsonNode data = document.get("attributes").get(5);
        assertThat(data.get("handle").intValue()).isEqualTo(0x2A);
        assertThat(data.get("type").textValue()).isEqualTo(DATA);
        assertThat(data.get("permissions").intValue()).isEqualTo(0x2A);
        assertThat(data.get("value").textValue()).isEmpty();
        assertThat(document.at("/attributes/0/value").textValue()).isEqualTo("0018");
        assertThat(Bytes.reversed(Bytes.parseHex(document.get("hash").textValue())))
                .hasSize(16)
                .isEqualTo(Bytes.parseHex(document.get("hash_msb_first").textValue()));
    }

    @Test
    void badInputIsRefusedBeforeThePortIsOpened() {
        Path port = folder.resolve("absent-port");
        Cli.Result unknown = Cli.run("serve", "--port", port, "--db", table);
        assertThat(unknown.exit()).isEqualTo(2);
        assertThat(unknown.err()).contains("db.c:5: unknown symbol 'DATA_UUID'");
        for (String option : new String[] {"--set=2b=0100", "--set=99=00", "--set=16=" + "00".repeat(9), "--mtu=9"}) {
            assertThat(Cli.run("serve", "--port", port, "--db", table, DEFINE, "--state-dir", folder, option)
                            .exit())
                    .as(option)
                    .isEqualTo(2);
        }
        assertThat(Cli.run("serve", "--port", port, "--db", table, DEFINE, "--state-dir", folder)
                        .exit())
                .isEqualTo(3);
    }

    @Test
    void serveKeepsTheHandlesAndAcceptsPairingEattAndBredr() {
        assumeTrue(Emulator.supportsPtys());
        try (Emulator emulator = Emulator.realTime()) {
            Board board = emulator.addBoard(BoardOptions.builder().unpaced(true).build());
            try (BleHost central = BleHost.open(emulator.addBoard(
                                    BoardOptions.builder().unpaced(true).build())
                            .port());
                    Cli serve = Cli.start(
                            "serve",
                            "--port",
                            board.openPty().name(),
                            "--db",
                            table,
                            DEFINE,
                            "--state-dir",
                            folder,
                            "--set",
                            "31=0102",
                            "--notify-ms",
                            20,
                            "--bredr",
                            "--json")) {
                serve.awaitText("advertising as Kettle");
                ScanResult found = central.find(ScanOptions.defaults().matchingName("Kettle"), PATIENCE)
                        .await();
                assertThat(found.data().serviceUuids()).containsExactly(Uuid.of16(0xFFF0));
                try (Connection connection = central.connect(found.address()).await()) {
                    use(connection);
                }
                serve.awaitText("wrote 0x002A");
                serve.awaitText("disconnected");
                ConnectOptions bredr = ConnectOptions.defaults().withTransport(Transport.BR_EDR);
                try (Connection connection =
                        central.connect(board.address(), bredr).await()) {
                    assertThat(connection.client().read(0x16).await())
                            .asString()
                            .isEqualTo("Kettle");
                }

                Cli.Result result = serve.stop();
                assertThat(result.exit()).isZero();
                assertThat(result.json().get("writes").intValue()).isEqualTo(1);
                assertThat(result.json().at("/attributes/5/value").textValue()).isEqualTo("07".repeat(512));
            }
        }
    }

    private static void use(Connection connection) {
        GattClient client = connection.client();
        assertThat(client.exchangeMtu().await()).isEqualTo(517);
        assertThat(client.discoverDescriptors(new HandleRange(1, 0xFFFF)).await())
                .map(RemoteDescriptor::handle)
                .containsExactly(0x14, 0x15, 0x16, 0x28, 0x29, 0x2A, 0x2B, 0x30, 0x31);
        assertThat(client.read(0x2A).await()).isEmpty();
        byte[] longest = Bytes.parseHex("07".repeat(512));
        client.write(0x2A, longest).await();

        CompletableFuture<byte[]> notified = new CompletableFuture<>();
        client.onValue(0x2A, value -> notified.complete(value.toByteArray()));
        client.write(0x2B, new byte[] {1, 0}).await();
        assertThat(notified).succeedsWithin(PATIENCE).isEqualTo(longest);
        client.write(0x2B, new byte[2]).await();

        assertThat(client.read(0x31)).failsWithin(PATIENCE).withThrowableThat().withMessageContaining("uthentication");
        connection.pair().await();
        assertThat(client.via(connection.openBearers(1).await().get(0))
                        .read(0x31)
                        .await())
                .containsExactly(1, 2);
    }
}

package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.cli.board.PortsCommand;
import dev.airocbridge.cli.board.RawCommand;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.port.PortInfo;
import dev.airocbridge.hci.port.internal.ListedPort;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands ports, probe, bringup, hci and dtm. */
class BoardCommandsTest {
    private final Emulator emulator = Emulator.realTime();

    @AfterEach
    void unplug() {
        emulator.close();
    }

    private Board board(BootMode mode) {
        assumeTrue(Emulator.supportsPtys());
        return emulator.addBoard(
                BoardOptions.builder().bootMode(mode).lenient(true).build());
    }

    @Test
    void portsMarksKitsAndTheirLikelyHciPort() {
        List<PortInfo> ports = List.of(
                new ListedPort("/dev/ttyS0", "Physical Port S0", -1, -1, ""),
                new ListedPort("/dev/ttyUSB0", "WICED", 0x04B4, 0x009B, "A1"),
                new ListedPort("/dev/ttyUSB1", "WICED", 0x04B4, 0x009B, "A1"));
        assertThat(PortsCommand.table(ports))
                .containsExactly(
                        "  /dev/ttyS0               Physical Port S0",
                        "* /dev/ttyUSB0  04B4:009B  WICED  [WICED Bluetooth kit; probably HCI]",
                        "* /dev/ttyUSB1  04B4:009B  WICED  [WICED Bluetooth kit; probably its log]");
        assertThat(PortsCommand.document(ports).at("/ports/0/likely_kit").isNull())
                .isTrue();
    }

    /** A kit that runs its application is as silent as this, once it has announced its start. */
    @Test
    void aSilentKitIsReferredToTheProbe() {
        Cli.Result result =
                Cli.run("scan", "--port", board(BootMode.OFF).openPty().name());
        assertThat(result.exit()).isEqualTo(3);
        assertThat(result.err()).contains("nothing answered", "runs an application", "'airoc probe'");
    }

    @ParameterizedTest
    @CsvSource({"1m,1M", "2M,2M"})
    void anRfTestSpellsThePhyAsTheBenchmarkDoes(String typed, String shown) {
        Cli.Result result = Cli.run("dtm", "tx", "--port", "emulator", "--phy", typed, "--seconds", 0.01, "--json");
        assertThat(result.json().get("phy").textValue()).isEqualTo(shown);
        assertThat(result.err()).contains("on the " + shown + " PHY");
    }

    @Test
    void probeGivesTheFixedKeys() {
        Cli.Result result = Cli.run("probe", "--port", "emulator:43455", "--json");
        JsonNode json = result.json();
        assertThat(result.exit()).isZero();
        assertThat(json.get("state").textValue()).isEqualTo("hci");
        assertThat(json.get("chip").textValue()).isEqualTo("CYW43455");
        assertThat(json.get("manufacturer").intValue()).isEqualTo(0x000F);
        assertThat(json.get("lmp_subversion").intValue()).isEqualTo(0x6119);
        assertThat(json.get("address").textValue()).isEqualTo("00:A0:50:E0:00:01");
        assertThat(json.get("baud").intValue()).isEqualTo(3_000_000);
        assertThat(json.get("le_acl_size").intValue()).isEqualTo(251);
        assertThat(json.get("le_acl_count").intValue()).isEqualTo(8);
    }

    @Test
    void probeExitsWithThreeUnlessItFindsHci() {
        Cli.Result result =
                Cli.run("probe", "--port", board(BootMode.DOWNLOAD).openPty().name(), "--json");
        assertThat(result.exit()).isEqualTo(3);
        assertThat(result.json().get("state").textValue()).isEqualTo("download-mode");
        assertThat(result.json().get("chip").textValue()).isEqualTo("CYW20819");
        assertThat(result.json().get("lmp_subversion").isNull()).isTrue();
    }

    @Test
    void bringupsExitCodeAndJunitFileFollowTheVerdict(@TempDir Path folder) {
        Path junit = folder.resolve("result.xml");
        Cli.Result passed = Cli.run("bringup", "--port", "emulator", "--expect-build", "0000", "--junit", junit);
        assertThat(passed.exit()).as(passed.out()).isZero();
        assertThat(junit).content().contains("failures=\"0\"", "baud-921600");

        Cli.Result failed =
                Cli.run("bringup", "--port", "emulator", "--check-baud", 3_000_000, "--expect-build", "0187", "--json");
        assertThat(failed.exit()).isEqualTo(1);
        assertThat(failed.json().at("/checks/2/detail").textValue()).isEqualTo("the build is 0, not 187");

        assertThat(Cli.run("bringup", "--port", folder.resolve("none"), "--junit", junit)
                        .exit())
                .isEqualTo(3);
        assertThat(junit).content().contains("failures=\"1\"", "does not exist");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0xFC4D 00 00 20 00 04",
                "fc4d 0000200004",
                "read-ram 00:00:20:00:04",
                "HCI_Read_RAM 0,0,20,0,4",
                "01 4D FC 05 00 00 20 00 04",
                "014dfc050000200004",
                "0x01 0x4d 0xfc 0x05 0x00 0x00 0x20 0x00 0x04"
            })
    void aRawCommandIsReadAsPeopleTypeIt(String text) {
        assertThat(Bytes.hex(RawCommand.parse(List.of(text)).toH4())).isEqualTo("01 4D FC 05 00 00 20 00 04");
        assertThat(RawCommand.parse(List.of(text.split(" "))).parameters()).hasSize(5);
    }

    @Test
    void aWrongLengthByteIsNotSent() {
        assertThatThrownBy(() -> RawCommand.parse(List.of("01 03 0C 01"))).hasMessageContaining("says 1, but 0");
    }

    @Test
    void hciCommandsBuildOnEachOtherAndARefusalExitsWithOne() {
        Board board = board(BootMode.HCI);
        String port = board.openPty().name();
        assertThat(Cli.run("hci", "--port", port, "le-transmitter-test-v1", "13 25 00")
                        .exit())
                .isZero();
        assertThat(board.rfTest()).isPresent();
        assertThat(Cli.run("hci", "--port", port, "0x1001").out()).contains("lmp_subversion: 8716 (0x220C)");
        assertThat(Cli.run("hci", "--port", port, "201F", "--json")
                        .json()
                        .at("/fields/packets")
                        .isNumber())
                .isTrue();

        Cli.Result unknown = Cli.run("hci", "--port", port, "0xFC99");
        assertThat(unknown.exit()).isEqualTo(1);
        assertThat(unknown.out()).contains("Unknown HCI Command");
    }

    @ParameterizedTest
    @CsvSource({
        "hci chip-erase EFEEBEFC, --force",
        "hci 0xFC10 01020304050600, factory section",
        "hci 0xFDEC 0000000000000000, one-time memory",
        "hci write-ram FFFF4F00 0102, factory section",
        "hci resett, is not an opcode",
        "dtm tx --channel 40, from 0 to 39",
        "dtm tx --mhz 2403, even",
        "dtm rx --phy 3M, coded-s8",
        "dtm carrier --seconds 0, --seconds",
        "dtm radio-tx --packet DH1 --length 28, from 0 to 27",
        "bringup --expect-chip CYW1, CYW20819",
        "bringup --repeat 0, rounds"
    })
    void wrongUsageIsRefusedBeforeThePortIsOpened(String command, String message, @TempDir Path folder) {
        Cli.Result result = Cli.run((Object[]) (command + " --port " + folder.resolve("none")).split(" "));
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err()).contains(message);
    }

    @ParameterizedTest
    @CsvSource({"tx,sending", "carrier,sending", "radio-tx,sending", "receive-only,receiver is on", "rx,receiving"})
    void ctrlCStopsAnRfTest(String test, String announcement) {
        Board board = board(BootMode.HCI);
        try (Cli cli =
                Cli.start("dtm", test, "--mhz", 2426, "--port", board.openPty().name(), "--json")) {
            cli.awaitText(announcement);
            if (!test.equals("rx")) {
                assertThat(board.rfTest()).get().asString().contains("2426 MHz");
            }
            Cli.Result result = cli.stop();
            assertThat(result.exit()).as(result.err()).isZero();
            assertThat(result.json().get("mhz").intValue()).isEqualTo(2426);
            assertThat(board.rfTest()).isEmpty();
        }
    }

    @Test
    void theErrorRateIsHeldToItsLimit() {
        Board deaf = board(BootMode.HCI);
        deaf.faults().packetErrors(0.9);
        Cli.Result bad = Cli.run(
                "dtm",
                "per",
                "--port",
                deaf.openPty().name(),
                "--peer-port",
                board(BootMode.HCI).openPty().name(),
                "--seconds",
                0.3);
        assertThat(bad.exit()).isEqualTo(1);
        assertThat(bad.err()).contains("above the limit");

        Cli.Result good = Cli.run(
                "dtm",
                "per",
                "--port",
                "emulator",
                "--peer-port",
                "emulator",
                "--seconds",
                0.1,
                "--max-per",
                100,
                "--json");
        assertThat(good.exit()).isZero();
        assertThat(good.json().get("received").intValue()).isPositive();
    }

    @Test
    void modemLinesCanBeLeftOffOnASerialPortOnly() {
        assertThat(Cli.run("probe", "--port", "emulator", "--no-rts").err()).contains("needs --no-flow-control");
        assertThat(Cli.run("probe", "--port", "tcp:localhost:1", "--no-dtr").exit())
                .isEqualTo(Exit.USAGE);
        assumeTrue(Emulator.supportsPtys());
        try (Emulator boards = Emulator.realTime()) {
            String pty = boards.addBoard().openPty().name();
            Cli.Result result =
                    Cli.run("hci", "--port", pty, "--no-dtr", "--no-rts", "--no-flow-control", "read-bd-addr");
            assertThat(result.exit()).as(result.err()).isZero();
        }
    }

    @Test
    void aCommandWithNoStartedControllerServesMetersToo() throws IOException {
        try (Cli hci = Cli.start("hci", "--port", "emulator", "--metrics-port", 0, "--listen-ms", 60_000, "reset")) {
            URI url = URI.create(hci.awaitText("/metrics").replaceFirst("(?s).*(http://127\\S+).*", "$1"));
            String page = "";
            for (int tries = 0; tries < 3000 && !page.contains("airoc_hci_commands_total"); tries++) {
                LockSupport.parkNanos(10_000_000);
                try (InputStream in = url.toURL().openStream()) {
                    page = new String(in.readAllBytes(), StandardCharsets.UTF_8);
                }
            }
            assertThat(page).contains("airoc_hci_commands_total");
        }
    }
}

package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.airocbridge.bench.TputService;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.PhyPair;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class StreamCommandTest {
    private static final int VALUES = 30;

    private final Emulator emulator = Emulator.realTime();

    @TempDir
    Path folder;

    @BeforeEach
    void needPtys() {
        assumeTrue(Emulator.supportsPtys());
    }

    @AfterEach
    void noRuleWasBroken() {
        emulator.close();
    }

    private static Connection receive(BleHost central, Board board, int mtu, int length) {
        Connection connection = central.connect(board.address()).await();
        GattClient client = connection.client();
        client.exchangeMtu(mtu).await();
        List<String> seen = new ArrayList<>();
        CompletableFuture<List<String>> enough = new CompletableFuture<>();
        client.subscribe(
                        client.discover(TputService.SERVICE, TputService.NOTIFY).await(), value -> {
                            if (seen.add(value.i32(0) + "/" + value.length()) && seen.size() == VALUES) {
                                enough.complete(List.copyOf(seen));
                            }
                        })
                .await();
        assertThat(enough.join())
                .isEqualTo(IntStream.range(0, VALUES)
                        .mapToObj(count -> count + "/" + length)
                        .toList());
        return connection;
    }

    @Test
    void isFoundByTheNameThatItIsGiven() {
        String name = "the board on the left of desk";
        try (Cli stream =
                Cli.start("stream", "--port", emulator.addBoard().openPty().name(), "--name", name)) {
            stream.awaitText("advertising as " + name);
            String port = emulator.addBoard().openPty().name();
            Cli.Result read = Cli.run(
                    "gatt", "read", "--port", port, "--peer", name, "--handle", 3, "--text", "--state-dir", folder);
            assertThat(read.out().strip()).as(read.err()).isEqualTo(name);
        }
        assertThat(Cli.run("stream", "--port", "nowhere", "--name", name + "s").exit())
                .isEqualTo(2);
    }

    @Test
    void countsFromZeroForEachCentralCutsToTheMtuAndServesMetrics() throws IOException {
        Board board = emulator.addBoard();
        try (Cli stream = Cli.start("stream", "--port", board.openPty().name(), "--metrics-port", 0);
                BleHost central = BleHost.open(
                        ControllerOptions.of(emulator.addBoard().port()).withBaud(3_000_000))) {
            String url = stream.awaitText("advertising as TPUT").replaceFirst("(?s).*(http://127\\S+).*", "$1");
            try (Connection first = receive(central, board, 517, 244)) {
                CompletableFuture<PhyPair> changed = new CompletableFuture<>();
                first.onPhyChange(changed::complete);
                assertThat(first.phy().rx() == Phy.LE_2M ? first.phy() : changed.join())
                        .isEqualTo(new PhyPair(Phy.LE_2M, Phy.LE_2M));
                assertThat(first.dataLength().rxOctets()).isEqualTo(251);
            }
            receive(central, board, 23, 20);
            assertThat(board.baud()).isEqualTo(OS.MAC.isCurrentOs() ? 115_200 : 3_000_000); // its ptys are slow
            try (InputStream page = URI.create(url).toURL().openStream()) {
                assertThat(new String(page.readAllBytes(), StandardCharsets.UTF_8))
                        .containsPattern("airoc_att_notifications_sent_total\\{port=.*} [1-9]")
                        .containsPattern("airoc_connections\\{.*} 1")
                        .contains("airoc_hci_acl_credit_time_seconds_total");
            }
            Cli.Result result = stream.stop();
            assertThat(result.err()).contains("warning: values are cut from 244 to 20 bytes");
            assertThat(result.out()).matches("[1-9]\\d+ values sent\\R");
            assertThat(board.linkCount()).isZero();
        }
    }

    @Test
    void asksForTheLinkThatItIsTold() {
        Board board = emulator.addBoard();
        try (Cli stream = Cli.start("stream", "--port", board.openPty().name(), "--phy", "keep", "--data-length", 100);
                BleHost central = BleHost.open(
                        ControllerOptions.of(emulator.addBoard().port()).withBaud(3_000_000))) {
            stream.awaitText("advertising");
            assertThat(receive(central, board, 517, 244).dataLength().rxOctets())
                    .isEqualTo(100);
            assertThat(board.commands()).doesNotContain(Opcode.LE_SET_PHY.code());
        }
        for (String wrong : List.of("--phy 3M", "--data-length 26", "--data-length long")) {
            Cli.Result result = Cli.run((Object[]) ("stream --port nowhere " + wrong).split(" "));
            assertThat(result.exit()).isEqualTo(2);
            assertThat(result.err()).containsPattern("must be .*(27|2m)");
        }
    }

    @Test
    void aBoardUnpluggedInMidStreamIsExitThree() {
        Board board = emulator.addBoard();
        try (Cli stream = Cli.start("stream", "--port", board.openPty().name());
                BleHost central = BleHost.open(
                        ControllerOptions.of(emulator.addBoard().port()).withBaud(3_000_000))) {
            stream.awaitText("advertising");
            receive(central, board, 517, 244);
            board.faults().unplug();
            assertUnreachable(stream.await(), "probably unplugged");
        }
    }

    @Test
    void withRecoveryItStreamsAgainAfterAHardwareError() {
        Board board = emulator.addBoard();
        try (Cli stream = Cli.start("stream", "--port", board.openPty().name(), "--size", 8, "--recover");
                BleHost central = BleHost.open(emulator.addBoard().port())) {
            stream.awaitText("advertising");
            board.faults().hardwareError();
            assertThat(stream.awaitText("is back")).contains("Hardware Error");
            receive(central, board, 100, 8);
        }
    }

    @Test
    void aLinkThatWentWithItsBoardIsLoggedWithTheFault() {
        Board board = emulator.addBoard();
        try (Cli stream = Cli.start("stream", "--port", board.openPty().name(), "--recover");
                BleHost central = BleHost.open(emulator.addBoard().port())) {
            stream.awaitText("advertising");
            central.connect(board.address()).await();
            stream.awaitText("connected to");
            board.faults().hardwareError();
            stream.awaitText("disconnected: ");
            assertThat(stream.stop().err()).containsPattern("disconnected: .*Hardware Error");
        }
    }

    @Test
    void aMissingBusyOrSilentPortIsExitThree() {
        assertUnreachable(Cli.run("stream", "--port", folder.resolve("ttyUSB9")), "does not exist");
        assertUnreachable(Cli.run("stream", "--port", folder), "cannot be used as a serial port");
        String taken = emulator.addBoard().openPty().name();
        try (Controller owner = Controller.open(ControllerOptions.of(taken))) {
            assertUnreachable(Cli.run("stream", "--port", taken), "is in use");
        }
        Board dead =
                emulator.addBoard(BoardOptions.builder().bootMode(BootMode.OFF).build());
        assertUnreachable(Cli.run("stream", "--port", dead.openPty().name()), "115200");
    }

    @Test
    void wrongUsageIsExitTwoAndTheBoardIsUntouched() {
        Board board = emulator.addBoard();
        String port = board.openPty().name();
        for (String mistake : List.of(
                "--size 3",
                "--baud fast",
                "--baud 0",
                "--address 12:34",
                "--h5-window 8",
                "--firmware " + folder.resolve("none.hcd"),
                "--snoop " + folder.resolve("no/such.btsnoop"),
                "--sise 8")) {
            Cli.Result result = Cli.run((Object[]) ("stream --port " + port + " " + mistake).split(" "));
            assertThat(result.exit()).as(mistake).isEqualTo(2);
            assertThat(result.err()).startsWith("airoc: ").doesNotContain("Exception");
        }
        assertThat(board.commands()).isEmpty();
    }

    private static void assertUnreachable(Cli.Result result, String cause) {
        assertThat(result.err()).contains(cause).doesNotContain("Exception");
        assertThat(result.exit()).isEqualTo(3);
        assertThat(result.out()).isEmpty();
    }
}

package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.airocbridge.bench.TputService;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class BridgeCommandTest {
    /** A pty on macOS takes no higher speed. */
    private static final int FAST = OS.MAC.isCurrentOs() ? 230_400 : 3_000_000;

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

    private static int tcpPortOf(Cli bridge) {
        return Integer.parseInt(bridge.awaitText(" is at tcp:").replaceFirst("(?s).*tcp:[^\\n]*:(\\d+).*", "$1"));
    }

    private static Socket connect(int port) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setSoTimeout(30_000);
        return socket;
    }

    private static String ask(Socket socket, String command) throws IOException {
        socket.getOutputStream().write(Bytes.parseHex(command));
        return Bytes.hex(socket.getInputStream().readNBytes(7));
    }

    @Test
    void aHostUsesAnH5BoardOverTcpAndTheNextFindsItReset() {
        Board board = emulator.addBoard(
                BoardOptions.builder().transport(TransportKind.H5).build());
        try (Cli bridge = Cli.start(
                        "bridge",
                        "--port",
                        board.openPty().name(),
                        "--transport",
                        "h5",
                        "--baud",
                        FAST,
                        "--listen",
                        0);
                BleHost remote = BleHost.open(emulator.addBoard().port())) {
            Port tcp = Port.of("tcp:localhost:" + tcpPortOf(bridge));
            remote.serve(TputService.database());
            remote.advertise(Advertising.of("remote")).await();
            for (int client = 0; client < 2; client++) {
                try (BleHost host = BleHost.open(tcp)) {
                    Connection connection = host.connect(remote.address()).await();
                    connection.client().exchangeMtu().await();
                    RemoteCharacteristic target = connection
                            .client()
                            .discover(TputService.SERVICE, TputService.WRITE_ME)
                            .await();
                    connection.client().write(target, new byte[500]).await();
                    assertThat(host.address()).isEqualTo(board.address());
                }
            }
            assertThat(board.baud()).isEqualTo(FAST);
        }
    }

    @Test
    void aSecondClientIsTurnedAwayAndLeavingStopsTheRadio() throws IOException {
        Board board = emulator.addBoard();
        try (Cli bridge = Cli.start("bridge", "--port", board.openPty().name(), "--listen", 0)) {
            int port = tcpPortOf(bridge);
            try (Socket first = connect(port)) {
                assertThat(ask(first, "01 1E 20 03 00 25 00")).isEqualTo("04 0E 04 01 1E 20 00");
                try (Socket second = connect(port)) {
                    assertThat(second.getInputStream().read()).isEqualTo(-1);
                }
                assertThat(ask(first, "01 18 FC 06 00 00 C0 C6 2D 00")).isEqualTo("04 0E 04 01 18 FC 00");
                assertThat(ask(first, "01 4E FC 04 FF FF FF FF")).isEqualTo("04 0E 04 01 4E FC 0C");
                assertThat(board.baud()).isEqualTo(115_200);
                assertThat(board.rfTest()).isPresent();
                first.getOutputStream().write(Bytes.parseHex("01 03")); // and leaves in mid-packet
            }
            bridge.awaitText("the controller is reset");
            assertThat(board.rfTest()).isEmpty();
            try (Socket browser = connect(port)) {
                browser.getOutputStream().write(Bytes.parseHex("47 45 54 20"));
                bridge.awaitText("the client sent 47 where");
            }
        }
    }

    @Test
    void aClientThatGoesOnAfterARefusedDownloadCannotWriteIntoThePatch() throws IOException {
        Board board = emulator.addBoard();
        try (Cli bridge = Cli.start("bridge", "--port", board.openPty().name(), "--listen", 0);
                Socket client = connect(tcpPortOf(bridge))) {
            assertThat(ask(client, "01 4C FC 05 00 00 21 00 AA")).isEqualTo("04 0E 04 01 4C FC 00");
            assertThat(ask(client, "01 2E FC 00")).isEqualTo("04 0E 04 01 2E FC 0C");
            assertThat(ask(client, "01 4C FC 05 00 00 21 00 BB")).isEqualTo("04 0E 04 01 4C FC 0C");
            assertThat(ask(client, "01 ED FF 14" + " FF".repeat(16) + " ED FF 01 00"))
                    .isEqualTo("04 0E 04 01 ED FF 0C");
            assertThat(board.memory(0x21_0000, 1)).containsExactly(0xAA);
            assertThat(board.commands()).doesNotContain(0xFC2E, 0xFFED);
        }
    }

    @Test
    void servesAPtyAndRemovesItsLink() {
        Path link = folder.resolve("hci");
        try (Cli bridge = Cli.start("bridge", "--port", "emulator", "--link", link)) {
            bridge.awaitText("ready");
            for (int client = 0; client < 2; client++) {
                try (Controller controller = Controller.open(ControllerOptions.of(link.toString()))) {
                    assertThat(controller.info().version().isAiroc()).isTrue();
                }
                bridge.awaitText("the controller is reset");
            }
            assertThat(bridge.stop().exit()).isZero();
        }
        assertThat(Files.exists(link, LinkOption.NOFOLLOW_LINKS)).isFalse();
    }

    @Test
    void withRecoveryAReplugDropsTheClientAndTheNextIsServed() {
        Board board = emulator.addBoard();
        String device = board.openPty(folder.resolve("board")).name();
        try (Cli bridge = Cli.start("bridge", "--port", device, "--baud", FAST, "--recover", "--listen", 0)) {
            ControllerOptions tcp = ControllerOptions.of("tcp:localhost:" + tcpPortOf(bridge));
            try (Controller dropped = Controller.open(tcp)) {
                board.faults().replug();
                assertThatThrownBy(() -> dropped.closed().await()).isInstanceOf(ControllerException.class);
            }
            bridge.awaitText("is back");
            try (Controller next = Controller.open(tcp)) {
                assertThat(next.info().address()).isEqualTo(board.address());
                assertThat(board.baud()).isEqualTo(FAST);
            }
        }
    }
}

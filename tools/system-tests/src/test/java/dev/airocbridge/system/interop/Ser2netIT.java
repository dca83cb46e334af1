package dev.airocbridge.system.interop;

import static dev.airocbridge.system.interop.Workspace.io;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.cli.CommandAccess;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.testing.Images;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Emulated boards behind Debian's ser2net, started as labgrid's exporter starts it, but on loopback and without mDNS. */
@Interop
class Ser2netIT {
    private static final Command VERSION = Command.of(Opcode.READ_LOCAL_VERSION_INFORMATION);

    private final Emulator emulator = Emulator.realTime();
    private final List<Program> servers = new ArrayList<>();

    @TempDir
    Path folder;

    @AfterEach
    void stop() {
        servers.forEach(Program::close);
        emulator.close();
    }

    /** Returns the port's name. A tuned server has no delays of its own. */
    private String export(Board board, boolean tuned) {
        Path device = folder.resolve("board" + servers.size());
        board.openPty(device);
        int port = io(() -> {
            try (ServerSocket free = new ServerSocket(0, 0, InetAddress.getByName("127.0.0.1"))) {
                return free.getLocalPort();
            }
        });
        String settings = """
                connection: &con01
                  accepter: telnet(rfc2217,mode=server),tcp%s,127.0.0.1,%s
                  connector: serialdev(nouucplock=true),%s,115200n81,local
                  options:
                    max-connections: 10
                    mdns: false
                %s""".formatted(tuned ? "(nodelay)" : "", port, device, tuned ? "    chardelay: false\n" : "");
        Path file = io(() -> Files.writeString(Path.of(device + ".yaml"), settings));
        Program server = Program.start("ser2net", "-d", "-n", "-c", file.toString());
        servers.add(server);
        String listening = ":%04X 00000000:0000 0A".formatted(port);
        Workspace.await(
                () -> io(() -> Files.readString(Path.of("/proc/net/tcp"))).contains("0100007F" + listening),
                () -> "not listening on loopback: " + server);
        return "rfc2217://127.0.0.1:" + port;
    }

    private static String airoc(Object... args) {
        StringWriter text = new StringWriter();
        PrintWriter both = new PrintWriter(text, true);
        int exit = CommandAccess.run(
                both, both, Stream.of(args).map(String::valueOf).toArray(String[]::new));
        assertThat(exit).as("%s", text).isZero();
        return text.toString();
    }

    @ParameterizedTest
    @EnumSource(TransportKind.class)
    void aBoardIsPatchedAndSwitched(TransportKind transport) throws IOException {
        Board board =
                emulator.addBoard(BoardOptions.builder().transport(transport).build());
        Path patch = Files.write(folder.resolve("p.hcd"), Images.patch(5000));
        String port = export(board, false);

        assertThat(airoc("probe", "--port", port, "--transport", transport, "--firmware", patch, "--baud", 3_000_000))
                .contains("3000000")
                .doesNotContain("/sys/class/tty");
        assertThat(board.isPatched()).isTrue();
        assertThat(board.memory(Images.PATCH_ADDRESS, 5000)).isEqualTo(Images.code(5000));
        assertThat(board.breaches()).isEmpty();
    }

    @Test
    void aBoardIsFlashed() throws IOException {
        Board board = emulator.addBoard(
                BoardOptions.builder().bootMode(BootMode.DOWNLOAD).build());
        byte[] code = Images.application(10_000);
        Path image = Files.write(folder.resolve("app.hex"), Images.hex(Images.hexRange(0x50_1400, code)));
        Path mini = Files.write(folder.resolve("mini.hex"), Images.hex(Images.hexRange(0x27_0400, Images.code(64))));
        String port = export(board, false);

        assertThat(airoc("firmware", "flash", image, "--minidriver", mini, "--port", port, "--baud", 3_000_000))
                .contains("verified");
        assertThat(board.memory(0x50_1400, code.length)).isEqualTo(code);
    }

    /** Exit 0 means that nothing was lost. {@code bench/measure network} compares the speeds. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void twoBoardsAreBenchmarked(boolean tuned) {
        String first = export(emulator.addBoard(), tuned);
        String second = export(emulator.addBoard(), tuned);
        assertThat(airoc("bench", "--port", first, "--peer-port", second, "--seconds", 1, "--warmup", 0.2))
                .contains("kbps", "3000000")
                .doesNotContain("Set the USB adapter's latency timer");
    }

    @Test
    void aBoardIsBroughtBackAfterARestartAndAfterReplugging() throws InterruptedException {
        Board board = emulator.addBoard();
        ControllerOptions options = ControllerOptions.of(Port.of(export(board, false)));
        try (Controller controller = Controller.open(options.withBaud(3_000_000).withRecovery(true))) {
            Semaphore back = new Semaphore(0);
            controller.onRecovery(info -> back.release());
            for (Runnable fault : List.<Runnable>of(
                    board.faults()::hardwareError, () -> board.faults().unplug(Duration.ofMillis(300)))) {
                fault.run();
                assertThat(back.tryAcquire(1, TimeUnit.MINUTES)).isTrue();
                controller.send(VERSION).await().check();
                assertThat(board.baud()).isEqualTo(3_000_000);
            }
        }
    }

    /** A delayed acknowledgement would add 40 ms to every try, and a busy machine adds only to some. */
    @Test
    void aSecondEventIsNotHeldBack() throws InterruptedException {
        Board board = emulator.addBoard();
        try (RawController chip = RawController.open(ControllerOptions.of(Port.of(export(board, false))))) {
            Semaphore events = new Semaphore(0);
            chip.onEvent(event -> events.release());
            long quickest = Long.MAX_VALUE;
            for (int i = 0; i < 10; i++) {
                for (int exchange = 0; exchange < 3; exchange++) { // Linux delays only while both sides take turns
                    chip.send(VERSION).await();
                }
                events.drainPermits();
                long start = System.nanoTime();
                board.faults().inject(new byte[] {0x04, (byte) 0xFF, 1, 0x42});
                events.acquire();
                quickest = Math.min(quickest, System.nanoTime() - start);
            }
            assertThat(Duration.ofNanos(quickest)).isLessThan(Duration.ofMillis(25));
        }
    }

    @Test
    void theWrongKindOfPortAndAMissingBoardAreNamed() throws IOException {
        String port = export(emulator.addBoard(), false);
        assertThatThrownBy(() -> Controller.open(ControllerOptions.of(Port.of(port.replace("rfc2217://", "tcp:")))))
                .hasMessageContaining("Name the port " + port);

        String unplugged = export(emulator.addBoard(), false);
        Files.delete(folder.resolve("board1"));
        assertThatThrownBy(() -> Controller.open(ControllerOptions.of(Port.of(unplugged))))
                .hasMessageContainingAll("cannot open " + unplugged, "plugged in");
    }
}

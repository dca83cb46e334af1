package dev.airocbridge.system.interop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.ValueSender;
import dev.airocbridge.cli.Cli;
import dev.airocbridge.cli.Main;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command, with outputs that nobody reads. */
@Interop
class StuckOutputIT {
    private static final int PIPE_SIZE = 65_536;

    private final Emulator emulator = Emulator.realTime();
    private final List<AutoCloseable> owned = new ArrayList<>();

    @TempDir
    Path folder;

    @AfterEach
    void stop() throws Exception {
        for (AutoCloseable each : owned) {
            each.close();
        }
        emulator.close();
    }

    private Path fullPipe(String name) throws IOException {
        Path fifo = folder.resolve(name);
        try (Program mkfifo = Program.start("mkfifo", fifo.toString())) {
            mkfifo.awaitSuccess();
        }
        RandomAccessFile bothEnds = new RandomAccessFile(fifo.toFile(), "rw");
        owned.add(bothEnds);
        bothEnds.write(new byte[PIPE_SIZE]);
        return fifo;
    }

    private Process airoc(Path out, Path err, Object... args) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
        List.of(args).forEach(word -> command.add(word.toString()));
        command.addAll(List.of("--state-dir", folder.toString()));
        Process process = new ProcessBuilder(command)
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        owned.add(process::destroyForcibly);
        return process;
    }

    private static int exitOf(Process process) throws InterruptedException {
        assertThat(process.waitFor(Workspace.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .isTrue();
        return process.exitValue();
    }

    private static void awaitAdvertising(Board board, int times) {
        Workspace.await(
                () -> Collections.frequency(board.commands(), Opcode.LE_SET_ADVERTISING_ENABLE.code()) >= times,
                () -> "only " + board.commands());
    }

    @Test
    void aFullStandardErrorHoldsUpNeitherRecoveryNorTheEnd() throws Exception {
        Board board = emulator.addBoard();
        Process stream = airoc(
                folder.resolve("out"),
                fullPipe("err"),
                "stream",
                "--port",
                board.openPty().name(),
                "--recover",
                "-v");
        awaitAdvertising(board, 1);
        board.faults().hardwareError();
        awaitAdvertising(board, 2);
        stream.destroy();
        assertThat(exitOf(stream)).isZero();
    }

    @Test
    void aFullStandardOutputIsReportedAtTheEnd() throws Exception {
        Board board = emulator.addBoard();
        Path err = folder.resolve("err");
        Process stream =
                airoc(fullPipe("out"), err, "stream", "--port", board.openPty().name(), "--json-lines");
        awaitAdvertising(board, 1);
        stream.destroy();
        assertThat(exitOf(stream)).isEqualTo(1);
        assertThat(err).content(UTF_8).contains("bytes were not read in time").doesNotContain("before the clean-up");
    }

    @Test
    void aCommandWithATimeEndsThoughItsResultsAreNotRead() throws Exception {
        Path err = folder.resolve("err");
        Process scan = airoc(fullPipe("out"), err, "scan", "--port", "emulator", "--seconds", 0.2, "--json-lines");
        assertThat(exitOf(scan)).isEqualTo(1);
        assertThat(err).content(UTF_8).contains("bytes were not read in time");
    }

    @Test
    void aBenchmarkOutlastsACaptureAndAReportThatAreNotRead() throws Exception {
        Path out = folder.resolve("out");
        Path err = folder.resolve("err");
        Process bench = airoc(
                out,
                err,
                "bench",
                "--seconds",
                0.5,
                "--warmup",
                0,
                "--snoop",
                fullPipe("a.pcap"),
                "--csv",
                fullPipe("a.csv"));
        assertThat(exitOf(bench)).isEqualTo(1);
        assertThat(Files.readString(out)).contains("kbps");
        assertThat(Files.readString(err))
                .contains("a.pcap is incomplete", "a.csv: the pipe's reader did not keep up", "bytes were not written");
    }

    @Test
    void aSubscriberWhoseReaderHasStoppedKeepsItsLinkAndCountsTheLoss() throws Exception {
        GattDatabase database = GattDatabase.of(
                Service.primary(Uuid.of16(0xFFF0)).add(Characteristic.builder(Uuid.of16(0xFFF1), Property.NOTIFY)));
        Characteristic source = database.characteristic(Uuid.of16(0xFFF1));
        BoardOptions unpaced = BoardOptions.builder().unpaced(true).build();
        try (BleHost peer = BleHost.open(emulator.addBoard(unpaced).port())) {
            peer.serve(database);
            peer.advertise(Advertising.of("Source")).await();
            Path err = folder.resolve("err");
            String port = emulator.addBoard(unpaced).openPty().name();
            Process subscriber = airoc(fullPipe("out"), err, "gatt", "subscribe", "--port", port, "--peer", "Source");
            Connection link = peer.accept().await(Workspace.PATIENCE);
            link.updateDataLength(DataLength.MAX_OCTETS).await();
            link.server().whenSubscribed(source).await(Workspace.PATIENCE);
            ValueSender sender = link.server().notifications(source);
            while (!Files.readString(err).contains("values are dropped")) {
                IntStream.range(0, 1000)
                        .forEach(any ->
                                sender.send(new byte[244], Workspace.PATIENCE).check());
            }
            link.client().discover().await();

            subscriber.destroy();
            assertThat(exitOf(subscriber)).isEqualTo(1);
            assertThat(err).content(UTF_8).containsPattern("\\d+ values were dropped");
        }
    }

    @Test
    void aBridgeDropsAClientThatHasStoppedReadingAndServesTheNext() throws IOException {
        Board board = emulator.addBoard(BoardOptions.builder().unpaced(true).build());
        try (Cli bridge = Cli.start("bridge", "--port", board.openPty().name(), "--listen", "127.0.0.1:0");
                Socket client = new Socket()) {
            int port = Integer.parseInt(bridge.awaitText("ready").replaceAll("(?s).*tcp:[\\d.]+:(\\d+).*", "$1"));
            client.setReceiveBufferSize(4096);
            client.connect(new InetSocketAddress("127.0.0.1", port));
            bridge.awaitText("a client connected");
            board.faults().inject(Bytes.parseHex(("04FFFF" + "42".repeat(255)).repeat(1500)));

            bridge.awaitText("the client has read nothing for 5 s");
            try (Controller next = Controller.open(ControllerOptions.of(Port.of("tcp:127.0.0.1:" + port)))) {
                assertThat(next.info().address()).isEqualTo(board.address());
            }
        }
    }
}

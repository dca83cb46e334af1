package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@EnabledOnOs(OS.LINUX)
class MonitorCommandTest {
    private final Emulator emulator = Emulator.realTime();
    private final Board board = emulator.addBoard(
            BoardOptions.builder().bootMode(BootMode.APPLICATION).unpaced(true).build());

    @TempDir
    Path folder;

    @AfterEach
    void unplug() {
        emulator.close();
    }

    private Cli monitor(Object... options) {
        Cli cli = Cli.start(Stream.concat(
                        Stream.of("monitor", "--port", board.openPty().name(), "--baud", 3_000_000), Stream.of(options))
                .toArray());
        cli.awaitText("listening to");
        return cli;
    }

    @Test
    void eachKindOfEventIsALineOfJsonAndACrashIsExit1() throws IOException {
        try (Cli cli = monitor("--json", "--dump", folder.resolve("ram"), "--snoop", folder.resolve("a.btsnoop"))) {
            board.application().trace("caf\u00E9 \033[2J\n");
            board.application().traceHci(false, Bytes.parseHex("01 03 0C 00"));
            board.application().send(0x7701, new byte[] {(byte) 0xAB});
            board.application().store(0x20_0000, new byte[] {42});
            board.application().crash(0x1234, 0xFFFF_FFF9L, 0x23_FF80);
            Cli.Result result = cli.await();

            assertThat(result.exit()).isEqualTo(1);
            assertThat(result.lines("event")).hasSize((int) result.out().lines().count());
            assertThat(result.events("text").get(0).get("text").asText()).isEqualTo("caf\u00E9 \033[2J");
            assertThat(result.events("hci").get(0).toString()).contains("\"out\"", "\"command\"", "\"01030c00\"");
            assertThat(result.events("frame").get(0).toString()).contains("\"opcode\":30465,\"payload\":\"ab\"");
            JsonNode crash = result.events("crash").get(0);
            assertThat(crash.toString()).contains("\"pc\":4660,\"lr\":4294967289,\"sp\":2359168", "\"complete\":true");
            assertThat(result.err()).contains("crashed: PC 0x00001234", "holds 0x00200000, 327680 bytes");
        }
        assertThat(Files.readAllBytes(folder.resolve("ram"))).hasSize(0x8_0000).startsWith(42);
        assertThat(Files.size(folder.resolve("a.btsnoop"))).isGreaterThan(400_000);
    }

    @Test
    void aMatchIsExit0AndTextCannotSteerTheTerminal() {
        try (Cli cli = monitor("--expect", "rea.y$", "--get-version", "--trace-enable", "--send", "0xFF01=01:02")) {
            cli.awaitText("ping reply: 01 02");
            board.application().trace("\033[2Jready\n");
            Cli.Result result = cli.await();
            assertThat(result.exit()).isZero();
            assertThat(result.out())
                    .contains("status: success", "SDK 1.1.0.225 on a CYW20819")
                    .containsPattern("(?m)^ +\\d+\\.\\d{3}  text     \\\\x1B\\[2Jready$");
        }
    }

    @ParameterizedTest
    @CsvSource({"--parity,none,0", "--expect,never,1"})
    void theEndOfTimeAndCtrlCFailOnlyAnExpectation(String option, String value, int exit) {
        Cli.Result late = Cli.run("monitor", "--port", "emulator", "--seconds", 0.1, option, value);
        assertThat(late.exit()).as(late.err()).isEqualTo(exit);
        try (Cli cli = monitor(option, value)) {
            assertThat(cli.stop().exit()).isEqualTo(exit);
        }
    }

    @Test
    void emulateMakesAnApplicationTraceAndCrash() {
        String options = "--boards 1 --unpaced --boot-mode application --application no-commands --trace-every 0.01";
        try (Cli emulate = Cli.start(Stream.concat(
                        Stream.of("emulate", "--link-dir", folder, "--crash-every", 0.2), Stream.of(options.split(" ")))
                .toArray())) {
            emulate.awaitText("ready");
            assertThat(Cli.run("monitor", "--port", folder.resolve("board0")).err())
                    .contains("the application crashed");
        }
        assertThat(Cli.run("emulate", "--trace-every", 1).err()).contains("need --boot-mode application");
    }

    @Test
    void aLostPortIsExit3() {
        try (Cli cli = monitor()) {
            board.faults().unplug();
            assertThat(cli.await().exit()).isEqualTo(3);
        }
    }

    @Test
    void aTelnetServerBehindATcpPortIsNamed() throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
                Cli cli = Cli.start("monitor", "--port", "tcp:127.0.0.1:" + server.getLocalPort());
                Socket client = server.accept()) {
            client.getOutputStream().write(Bytes.parseHex("FF FB 03 FF FD 03 FF FB 01"));
            Cli.Result result = cli.await();
            assertThat(result.err()).contains("Name the port rfc2217://127.0.0.1:");
            assertThat(result.exit()).isEqualTo(3);
        }
    }

    @Test
    void aSavedResetCommandRunsOnlyWhenAsked() throws IOException {
        Path boards = Files.writeString(
                folder.resolve("boards.ini"),
                "[desk]\nport = emulator\nreset-command = echo $AIROC_RESET_MODE >> log\n");
        for (String option : new String[] {"--json", "--reset"}) {
            Cli.Result result =
                    Cli.run("monitor", "--boards-file", boards, "--board", "desk", "--seconds", 0.01, option);
            assertThat(result.exit()).as(result.err()).isZero();
        }
        assertThat(folder.resolve("log")).hasContent("normal");
    }

    @ParameterizedTest
    @CsvSource({
        "--expect,(,not a regular expression",
        "--send,19FF01,four hex digits",
        "--send,1=ZZ,hex",
        "--dump,no/such/folder,no folder",
        "--seconds,0,--seconds"
    })
    void aMistakeIsRefusedBeforeThePortIsOpened(String option, String value, String words) {
        Cli.Result result = Cli.run("monitor", "--port", folder.resolve("missing"), option, value);
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err()).contains(words);
    }
}

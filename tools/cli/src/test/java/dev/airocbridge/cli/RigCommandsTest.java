package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.testing.Images;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;

/** Named boards, reset commands and the state directory, as a rig uses them. */
class RigCommandsTest {
    @TempDir
    Path folder;

    private Cli.Result run(String boards, String words, Object... more) throws IOException {
        Path file = Files.writeString(folder.resolve("boards.ini"), boards);
        return Cli.run(Stream.of(words.split(" "), more, new Object[] {"--boards-file", file})
                .flatMap(Stream::of)
                .toArray());
    }

    @Test
    void anOptionOnTheCommandLineWinsOverASavedOne() throws IOException {
        String boards = "[a]\nport = /no/such/port\nbaud = 1000000\naddress = 20:81:9A:10:00:07";
        Cli.Result result = run(boards, "probe --board a --port emulator --baud 2000000");
        assertThat(result.out()).as(result.err()).contains("20:81:9A:10:00:07", "2000000");
    }

    @Test
    void aSavedSwitchCanBeTurnedOff() throws IOException {
        String boards = "[a]\nport = emulator\nno-flow-control\nno-rts";
        assertThat(run(boards, "hci 0x1009 --board=a --no-flow-control=false").err())
                .contains("--no-rts needs --no-flow-control");
        assertThat(run(boards, "firmware load --board=a --no-rts=maybe x.hcd").err())
                .contains("--no-rts", "maybe");
        Cli.Result result = run(boards, "hci 0x1009 --board=a --no-flow-control=false --no-rts=false");
        assertThat(result.exit()).as(result.err()).isZero();
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aPeerHasItsOwnSettingsAndItsOwnReset() throws IOException {
        Files.write(folder.resolve("p.hcd"), Images.patch(100));
        String boards = """
                [a]
                port = emulator
                [b]
                port = emulator:43455
                firmware = p.hcd
                reset-command = echo $AIROC_RESET_MODE >> resets
                """;
        Cli.Result result =
                run(boards, "bench --virtual --seconds 0.1 --warmup 0 --board a --peer-board b --reset-command false");
        assertThat(result.exit()).as(result.err()).isZero();
        assertThat(folder.resolve("resets")).hasContent("download");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            probe --board c                                     | has no board 'c'. It has a, b
            probe --board b                                     | the board b has no port
            probe --board a --board b                           | --board takes one board here
            bringup --board a,a                                 | given twice
            bringup --port x --port x                           | given twice
            bringup --board a --port x --port y                 | either all by --board or all by --port
            probe --board a --reset-dtr --reset-command x       | only one of
            probe --board a --reset-command x --reset-timeout 0 | reset-timeout cannot be
            reset --board a                                     | give --reset-command
            dtm per --board a                                   | --peer-port is missing
            """)
    void mistakesAreWrongUsage(String words, String message) throws IOException {
        Cli.Result result = run("[a]\nport = emulator\n[b]", words);
        assertThat(result.err()).contains(message);
        assertThat(result.exit()).isEqualTo(2);
    }

    @Test
    void oneDeadBoardAmongSeveralFailsTheRunButNotTheOthers() throws Exception {
        Path xml = folder.resolve("rig.xml");
        String boards = "[a]\nport = emulator\n[b]\nport = /no/such/port\n[c]\nport = emulator:43455";
        Cli.Result result = run(
                boards,
                "bringup --board a,b,c --check-baud 3000000 --json --junit",
                xml,
                "--snoop",
                folder.resolve("s.log"));
        assertThat(result.exit()).isEqualTo(3);
        assertThat(result.err()).contains("airoc: b: /no/such/port does not exist");
        assertThat(result.json().findValuesAsText("passed")).containsExactly("false", "true", "false", "true");
        Document junit =
                DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(xml.toFile());
        XPath path = XPathFactory.newInstance().newXPath();
        assertThat(path.evaluate("count(/testsuites/testsuite)", junit)).isEqualTo("3");
        assertThat(path.evaluate("/testsuites/@tests = count(//testcase)", junit))
                .isEqualTo("true");
        assertThat(path.evaluate("//testcase[failure]/@classname", junit)).isEqualTo("airoc.bringup.b");
        assertThat(folder.resolve("s-c.log")).isNotEmptyFile();
    }

    @Test
    void anEmulatedBoardIsFlashedThroughItsResetScript() throws IOException {
        assumeTrue(Emulator.supportsPtys());
        Path image =
                Files.write(folder.resolve("app.hex"), Images.hex(Images.hexRange(0x50_1400, Images.application(600))));
        Path minidriver =
                Files.write(folder.resolve("mini.hex"), Images.hex(Images.hexRange(0x27_0400, Images.code(100))));
        String boards =
                "[a]\nport = " + folder.resolve("board0") + "\nreset-command = sh board0.reset\nfirmware = unused.hcd";
        try (Cli emulator = Cli.start(
                "emulate", "--boards", 1, "--link-dir", folder, "--reset-scripts", "--boot-mode", "application")) {
            emulator.awaitText("ready");
            Cli.Result flashed = run(boards, "firmware flash --board a --minidriver", minidriver, image);
            assertThat(flashed.out()).as(flashed.err()).contains("verified by CRC", "reset for a normal start");

            Cli.Result failed = run(boards, "reset --board a --reset-command", "echo no relay; exit 4");
            assertThat(failed.err()).contains("exit code 4", "no relay");
            assertThat(failed.exit()).isEqualTo(3);
        }
        assertThat(folder.resolve("board0.reset")).doesNotExist();
    }

    @Test
    void streamStartsAgainOnAChipThatIsPatchedAndOnH5() throws IOException {
        assumeTrue(Emulator.supportsPtys());
        Path patch = Files.write(folder.resolve("p.hcd"), Images.patch(100));
        try (Emulator emulator = Emulator.realTime()) {
            Board board = emulator.addBoard(BoardOptions.builder()
                    .lenient(true)
                    .transport(TransportKind.H5)
                    .build());
            String port = board.openPty().name();
            assertThat(Cli.run("firmware", "load", patch, "--port", port, "--transport", "h5")
                            .exit())
                    .isZero();
            try (Cli stream = Cli.start(
                    "stream",
                    "--port",
                    port,
                    "--transport",
                    "h5",
                    "--firmware",
                    patch,
                    "--state-dir",
                    folder,
                    "--json-lines")) {
                assertThat(stream.awaitText("\"ready\"")).contains("was not sent", "cannot be confirmed");
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"pair --peer x", "gatt dump --peer x --no-bonding", "shell", "stream", "bench --advertise"})
    void aStateDirectoryThatCannotBeMadeIsRefusedBeforeThePortIsOpened(String words) throws IOException {
        Cli.Result result =
                run("[a]\nport = /no/such/port", words + " --board a --state-dir", folder.resolve("boards.ini/state"));
        assertThat(result.err()).contains("boards.ini is not a folder", "--state-dir");
        assertThat(result.exit()).isEqualTo(2);
    }

    @Test
    void aStateDirectoryWithoutPermissionIsRefused() throws IOException {
        Path state = Files.createDirectory(folder.resolve("state"));
        assumeTrue(state.toFile().setWritable(false) && !Files.isWritable(state), "root may write anywhere");
        Cli.Result result = run("[a]\nport = /no/such/port", "pair --peer x --board a --state-dir", state);
        assertThat(result.err()).contains("permission denied", "--state-dir");
        assertThat(result.exit()).isEqualTo(2);
    }

    @Test
    void aCommandThatWouldWriteNothingThereDoesNotMind() throws IOException {
        Path state = Files.createSymbolicLink(folder.resolve("state"), folder.resolve("gone"));
        assertThat(run("[a]\nport = /no/such/port", "stream --no-bonding --board a --state-dir", state)
                        .exit())
                .isEqualTo(3);
        assertThat(run("[a]\nport = /no/such/port", "stream --board a --state-dir", state)
                        .exit())
                .isEqualTo(2);
    }
}

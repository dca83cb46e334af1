package dev.airocbridge.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.Emulator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** These run in real time, so they judge no rate; the bench module's tests do that on the virtual clock. */
class BenchCommandTest {
    @Test
    void withNoPortItSweepsTwoEmulatedBoardsAndWritesItsReports(@TempDir Path folder) throws IOException {
        Path page = folder.resolve("r.html");
        Path csv = folder.resolve("r.csv");
        Cli.Result result = Cli.run(
                "bench",
                "--size",
                "20,244",
                "--interval-ms",
                7.5,
                "--seconds",
                0.5,
                "--warmup",
                0.1,
                "--json",
                "--report",
                page,
                "--csv",
                csv);
        assertEquals(0, result.exit(), result.err());
        assertTrue(result.json().path("emulated").booleanValue());
        assertEquals(2, result.json().path("runs").size());
        for (JsonNode run : result.json().path("runs")) {
            assertTrue(run.path("values_sent").longValue() > 0);
            assertEquals(run.path("values_sent"), run.path("values_received"));
            assertEquals(3_000_000, run.path("baud").intValue());
        }
        assertTrue(Files.readString(page).contains("Goodput by value size"));
        assertEquals(3, Files.readAllLines(csv).size());
    }

    @Test
    void aFloorThatTheAirCannotReachGivesExit1() {
        Cli.Result result = Cli.run(
                "bench", "--phy", "1m", "--interval-ms", 7.5, "--seconds", 0.3, "--warmup", 0, "--min-kbps", 1500);
        assertEquals(1, result.exit(), result.err());
        assertTrue(result.out().startsWith("The boards are emulated"), result.out());
        assertTrue(result.out().contains("below --min-kbps 1500"), result.out());
    }

    @Test
    void anUnpluggedBoardGivesExit3AndWhatWasMeasured() {
        assumeTrue(Emulator.supportsPtys());
        try (Emulator emulator = Emulator.realTime()) {
            Board second = emulator.addBoard();
            String port = emulator.addBoard().openPty().name();
            try (Cli cli = Cli.start(
                    "bench",
                    "--port",
                    port,
                    "--peer-port",
                    second.openPty().name(),
                    "--seconds",
                    100,
                    "--warmup",
                    0,
                    "--json")) {
                cli.awaitText("kbps");
                second.faults().unplug();
                Cli.Result result = cli.await();
                assertEquals(3, result.exit(), result.err());
                assertFalse(result.json().path("runs").path(0).path("complete").asBoolean(true));
                assertTrue(result.json().path("emulated").booleanValue());
            }
        }
    }

    @Test
    void anInterruptKeepsWhatWasMeasured(@TempDir Path folder) throws IOException {
        Path csv = folder.resolve("r.csv");
        try (Cli cli = Cli.start("bench", "--seconds", 100, "--warmup", 0, "--json", "--csv", csv)) {
            cli.awaitText("kbps");
            JsonNode json = cli.stop().json();
            assertTrue(json.path("interrupted").booleanValue());
            assertFalse(json.path("passed").asBoolean(true));
            assertTrue(json.path("runs").path(0).path("goodput_kbps").doubleValue() > 0);
            assertEquals(2, Files.readAllLines(csv).size());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --size 3                                    | from 4 to 512
            --size 244,0                                | from 4 to 512
            --mtu 22                                    | from 23 to 517
            --interval-ms 26                            | are 25 and 26.25
            --phy 3M                                    | 1M, 2M
            --seconds NaN                               | --seconds must be
            --bredr --phy 1M                            | is for LE
            --frame-loss 0.01                           | needs --transport h5
            --port nowhere                              | needs a partner
            --peer-port nowhere                         | --port is missing
            --port nowhere --peer-port nowhere          | must be two boards
            --port nowhere --peer-port emulator         | can reach only another
            --port nowhere --peer TPUT --acl-count 4    | own emulated boards
            --port nowhere --advertise --size 20,30     | makes one run
            --port nowhere --peer TPUT --virtual        | own emulated boards
            --port nowhere --peer T --peer-firmware f   | cannot be patched
            --size 513                                  | from 4 to 512
            --l2cap --size 65536                        | from 4 to 65535
            --psm 0x100                                 | from 1 to 255
            --psm x                                     | such as 128 or 0x80
            --l2cap --mode ping                         | has no round trips
            --l2cap --eatt                              | is for ATT
            --links 0                                   | from 1 to 16
            --links 2 --mode indicate                   | timed on one link
            --links 2 --port nowhere --peer T           | repeat --peer-port or --peer
            --port a --peer-port b --peer-port b        | must be two boards
            --max-p99-ms 20                             | needs round trips
            --max-gap-ms NaN                            | must be above 0
            --baseline nowhere.json                     | does not exist
            --report nowhere/r.html                     | there is no folder
            """)
    void wrongUsageIsNamedBeforeAnyPortIsOpened(String options, String words) {
        Cli.Result result = Cli.run((Object[]) ("bench " + options).split(" ", -1));
        assertEquals(2, result.exit(), result.err());
        assertTrue(result.err().contains(words), result.err());
        assertEquals("", result.out());
    }
}

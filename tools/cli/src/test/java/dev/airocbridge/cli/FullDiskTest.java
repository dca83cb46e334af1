package dev.airocbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.cli.common.StandardStream;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A full disk is an error, which names the file, and the work goes on. */
@EnabledOnOs(OS.LINUX)
class FullDiskTest {
    private static final String FULL = "/dev/full";

    private static Cli.Result run(String words, Path file) {
        Cli.Result result = Cli.run(
                Stream.concat(Stream.of(words.split(" ")), Stream.of(file)).toArray());
        assertThat(result.exit()).as(result.err()).isEqualTo(1);
        assertThat(result.err()).contains(file.toString()).doesNotContain("internal error");
        return result;
    }

    @ParameterizedTest
    @ValueSource(strings = {"--snoop", "--report", "--csv"})
    void aBenchmarkRunsToItsEnd(String option, @TempDir Path folder) throws IOException {
        // By a link, since the second board's capture is made beside the first, and only root may write to /dev.
        Path full = Files.createSymbolicLink(folder.resolve("full"), Path.of(FULL));
        JsonNode run = run("bench --json --seconds 0.3 --warmup 0.1 --interval-ms 7.5 " + option, full)
                .json()
                .path("runs")
                .path(0);
        Files.delete(full);

        assertThat(run.path("complete").booleanValue()).isTrue();
        assertThat(run.path("values_received").longValue())
                .isPositive()
                .isEqualTo(run.path("values_sent").longValue());
    }

    @Test
    void aResultThatCannotBeRedirectedIsNoSuccess(@TempDir Path folder) throws IOException {
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        try (FileOutputStream out = new FileOutputStream(FULL);
                StandardStream messages = StandardStream.forMessages(err, UTF_8)) {
            assertThat(Main.run(out, messages, "bonds", "--json", "--state-dir", folder.toString()))
                    .isEqualTo(1);
            messages.finish();
        }
        assertThat(err.toString(UTF_8)).contains("cannot write the result");
    }

    @Test
    void theOtherReportIsStillWritten(@TempDir Path folder) {
        Path csv = folder.resolve("runs.csv");
        Cli.Result result = Cli.run("bench", "--seconds", 0.1, "--warmup", 0, "--report", FULL, "--csv", csv);

        assertThat(result.exit()).isEqualTo(1);
        assertThat(csv).content().contains("goodput_kbps");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "bringup --port emulator --junit",
                "bringup --port emulator --snoop",
                "hci --port emulator 0x1001 --snoop",
                "probe --port emulator --snoop",
                "scan --port emulator --seconds 0.1 --snoop"
            })
    void theResultIsStillPrinted(String command) {
        assertThat(run(command, Path.of(FULL)).out()).isNotBlank();
    }
}

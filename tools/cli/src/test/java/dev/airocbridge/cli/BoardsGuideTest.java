package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.testing.Images;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the steps of {@code docs/boards.md} as they are written there, from a blank CYW20819 in download mode. */
class BoardsGuideTest {
    @TempDir
    Path folder;

    /** The commands of the numbered steps. A patch is for chips without flash. */
    private static List<String> steps() throws IOException {
        String guide = Files.readString(Path.of(System.getProperty("project.root"), "docs", "boards.md"));
        return guide.substring(0, guide.indexOf("\n## ", guide.indexOf("## 5.")))
                .lines()
                .filter(line -> line.startsWith("    airoc ") && !line.contains(".hcd"))
                .map(line -> line.substring("    airoc ".length()))
                .toList();
    }

    private Path hexFile(String name, String... ranges) throws IOException {
        return Files.write(folder.resolve(name), Images.hex(ranges));
    }

    @Test
    void theStepsLeadFromDownloadModeToABenchmark() throws IOException {
        assumeTrue(Emulator.supportsPtys());
        List<String> story = new ArrayList<>();
        try (Emulator emulator = Emulator.realTime()) {
            BoardOptions blank = BoardOptions.builder()
                    .bootMode(BootMode.DOWNLOAD)
                    .defects(Defect.LOADER_HANGS_BEFORE_RESET)
                    .build();
            Map<String, Object> ours = Map.of(
                    "/dev/ttyUSB0", emulator.addBoard(blank).openPty().name(),
                    "/dev/ttyUSB2", emulator.addBoard().openPty().name(),
                    "minidriver.hex", hexFile("minidriver.hex", Images.hexRange(0x27_0400, Images.code(600))),
                    "app.hex",
                            hexFile(
                                    "app.hex",
                                    Images.hexRange(0x50_0000, Images.staticSection(66)),
                                    Images.hexRange(0x50_1400, Images.application(2000))));
            for (String step : steps()) {
                List<Object> words = new ArrayList<>();
                List.of(step.split(" ")).forEach(word -> words.add(ours.getOrDefault(word, word)));
                if (step.contains("--port")) {
                    words.addAll(List.of("--state-dir", folder));
                }
                Cli.Result result = Cli.run(words.toArray());
                story.add(words.get(0) + " " + result.exit());
                String expected = switch (story.get(story.size() - 1)) {
                    case "ports 0" -> "";
                    case "probe 3" -> "download-mode.*CYW20819.*firmware flash";
                    case "firmware 0" -> "CYW20819.*2000 bytes.*verified";
                    case "probe 0" -> "hci.*00:A0:50:E0:00:01";
                    case "bringup 0" -> "CYW20819";
                    case "bench 0" -> "kbps";
                    default -> throw new AssertionError(step + " failed:\n" + result.out() + result.err());
                };
                assertThat(result.out()).as(step).containsPattern("(?s)" + expected);
            }
        }
        assertThat(story)
                .containsExactly("ports 0", "probe 3", "probe 3", "firmware 0", "probe 0", "bringup 0", "bench 0");
    }
}

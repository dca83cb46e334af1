package dev.airocbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.airocbridge.emulator.Emulator;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The commands, options, exit codes and JSON keys of a release keep working. The list is what {@link CommandSurface}
 * printed on the jar of a2be5fb; docs/contributing.md says how to make one.
 */
class ReleasedCommandsTest {
    private static List<String> released(boolean runs) throws IOException {
        try (InputStream in = ReleasedCommandsTest.class.getResourceAsStream("released-a2be5fb.txt")) {
            return new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(fact -> fact.contains(" => ") == runs)
                    .toList();
        }
    }

    private static void assertKept(List<String> released, Set<String> current) {
        assertThat(released).hasSizeGreaterThan(100);
        assertThat(released.stream().filter(fact -> !current.contains(fact)))
                .as("what the release offered and this build does not")
                .isEmpty();
    }

    @Test
    void everyCommandAndOptionIsStillThere() throws IOException {
        assertKept(released(false), CommandSurface.options());
    }

    @Test
    void sampleRunsGiveTheSameExitCodesAndJsonKeys(@TempDir Path folder) throws IOException {
        assumeTrue(Emulator.supportsPtys());
        List<String> released = released(true);
        Set<String> current = new HashSet<>();
        // On a busy machine a short scan can hear nothing. A key that is really gone is missing from every round.
        for (int round = 0; round < 3 && !current.containsAll(released); round++) {
            current.addAll(CommandSurface.runs(Files.createDirectory(folder.resolve("round" + round))));
        }
        assertKept(released, current);
    }
}

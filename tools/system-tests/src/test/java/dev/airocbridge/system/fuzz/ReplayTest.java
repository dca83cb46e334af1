package dev.airocbridge.system.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the fuzzer's seeds and findings without Jazzer, whose agent would instrument the other tests of this JVM. */
class ReplayTest {
    private static final Path FINDINGS = Path.of("src/test/resources/dev/airocbridge/system/fuzz");

    static Set<String> targets() {
        return Targets.ALL.keySet();
    }

    static List<Path> findings() throws IOException {
        try (Stream<Path> files = Files.walk(FINDINGS)) {
            return files.filter(Files::isRegularFile).sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("targets")
    void seedsGetPastEveryCheck(String name) {
        assertThat(Targets.named(name).seeds()).isNotEmpty().allMatch(seed -> Targets.run(name, seed));
    }

    @ParameterizedTest
    @MethodSource("targets")
    void hintsAndAnEmptyInputShowNoFault(String name) {
        Targets.run(name, new byte[0]);
        Targets.named(name).hints().forEach(hint -> Targets.run(name, hint));
    }

    @ParameterizedTest
    @MethodSource("findings")
    void anEarlierFindingStaysFixed(Path file) {
        Targets.run(file.getParent().getFileName().toString(), FileTarget.read(file));
    }
}

package dev.airocbridge.system.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Checks docs/limits.md in a JVM with 64 MiB of heap. The outcomes stay in {@code target/limits.txt}. */
class LimitsTest {
    /** Processor time, including that of making the input. A busy machine does not add to it. */
    private static final long MOST_MILLIS = 10_000;

    private static final int LONGEST_MESSAGE = 600;

    @TestFactory
    Stream<DynamicTest> inASmallHeap(@TempDir Path folder) throws IOException, InterruptedException {
        Path outcomes = Path.of("target", "limits.txt").toAbsolutePath();
        Process jvm = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx64m",
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=1",
                        "-Dorg.slf4j.simpleLogger.defaultLogLevel=error",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Probe.class.getName())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(outcomes.toFile())
                .start();
        try {
            assertThat(jvm.waitFor()).as("see %s", outcomes).isZero();
        } finally {
            jvm.destroyForcibly();
        }
        List<String> lines = Files.readAllLines(outcomes);
        return Probe.all().stream().map(probe -> dynamicTest(probe.name(), () -> check(probe, lines)));
    }

    private static void check(Probe probe, List<String> lines) {
        String[] fields = lines.stream()
                .filter(line -> line.startsWith(probe.name() + "\t"))
                .findFirst()
                .orElseThrow()
                .split("\t");
        assertThat(fields[2]).containsPattern("^" + probe.expected()).hasSizeLessThan(LONGEST_MESSAGE);
        assertThat(Long.parseLong(fields[1])).isLessThan(MOST_MILLIS);
    }
}

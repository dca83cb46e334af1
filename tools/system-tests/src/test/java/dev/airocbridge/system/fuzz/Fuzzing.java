package dev.airocbridge.system.fuzz;

import com.code_intelligence.jazzer.junit.FuzzTest;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.provider.MethodSource;

/** Jazzer's entry, which {@code tools/fuzz} runs. The name keeps it out of the ordinary build: see {@link ReplayTest}. */
class Fuzzing {
    private static final String TARGET = System.getProperty("airoc.fuzz");

    static Stream<byte[]> seeds() {
        Target target = Targets.named(TARGET);
        return Stream.concat(target.seeds().stream(), target.hints().stream());
    }

    @MethodSource("seeds")
    @Timeout(120)
    @FuzzTest
    void fuzz(byte[] input) {
        Targets.run(TARGET, input);
    }
}

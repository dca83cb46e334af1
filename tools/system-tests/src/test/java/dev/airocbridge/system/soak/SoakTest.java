package dev.airocbridge.system.soak;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SoakTest {
    @Test
    void aShortSoakLosesAndLeaksNothing(@TempDir Path folder) throws InterruptedException {
        try (Soak soak =
                new Soak(folder, new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))) {
            soak.run(200_000, 60);
            assertEquals(200_000, soak.values());
        }
    }
}

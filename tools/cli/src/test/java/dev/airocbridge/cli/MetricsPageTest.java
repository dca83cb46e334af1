package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class MetricsPageTest {
    @Test
    void listsExactlyTheMetersOfAHostWhichLeaveWhenItCloses() throws IOException {
        List<String> rows =
                Files.readAllLines(Path.of(System.getProperty("project.root"), "docs", "metrics.md")).stream()
                        .filter(line -> line.startsWith("| `airoc."))
                        .toList();
        MeterRegistry registry = new SimpleMeterRegistry();
        try (Emulator emulator = Emulator.on(VirtualClock.create());
                BleHost host = BleHost.open(emulator.addBoard().port())) {
            host.bindTo(registry);
            assertThat(rows)
                    .containsExactlyInAnyOrderElementsOf(registry.getMeters().stream()
                            .map(meter -> "| `" + meter.getId().getName() + "` | "
                                    + meter.getId().getDescription() + " |")
                            .toList());
            assertThat(registry.get("airoc.hci.commands").functionCounter().count())
                    .isPositive();
        }
        assertThat(registry.getMeters()).isEmpty();
    }
}

package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.probe.Probe;
import dev.airocbridge.testkit.bringup.Checklist;
import dev.airocbridge.testkit.testing.Lab;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What lasts as long as a port is open, whatever has opened it: the meters and the capture. */
class OpenPortTest extends Lab {
    @Test
    void metersShowWhileAnythingHasThePortOpen() {
        MeterRegistry registry = new SimpleMeterRegistry();
        ControllerOptions options = on(board()).withMeters(registry);
        List<Double> commands = new ArrayList<>();
        Runnable look = () -> commands.add(
                registry.get("airoc.hci.commands").functionCounter().count());

        try (RawController chip = RawController.open(options)) {
            look.run();
        }
        clock.schedule(Duration.ofMillis(1220), look); // a probe listens for 1.2 s before its first command
        Probe.run(options);
        clock.schedule(Duration.ofMillis(20), look);
        Checklist.of(options).run().assertPassed();

        assertThat(commands).hasSize(3).allMatch(count -> count > 0);
        assertThat(registry.getMeters()).isEmpty();
    }

    @Test
    void aCallbackMayCloseARawController() {
        Board board = board();
        RawController chip = RawController.open(on(board).withBaud(FAST));
        chip.onEvent(event -> chip.close());
        board.faults().inject(new byte[] {0x04, (byte) 0xFF, 1, 0x42});
        clock.sleep(Duration.ofSeconds(1));
        assertThat(board.baud()).isEqualTo(115_200);
        RawController.open(on(board)).close();
    }

    @Test
    void aBusyPortLeavesTheCaptureOfWhoeverHasIt(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("a.btsnoop"), "old ".repeat(10_000));
        ControllerOptions options = on(board()).withCapture(file);
        try (Controller first = Controller.open(options)) {
            clock.sleep(Duration.ofSeconds(2));
            byte[] before = Files.readAllBytes(file);
            assertThat(new String(before, StandardCharsets.ISO_8859_1))
                    .startsWith("btsnoop")
                    .doesNotContain("old");
            assertThat(failureOf(options).kind()).isEqualTo(ControllerException.Kind.PORT_BUSY);
            assertThat(file).hasBinaryContent(before);
        }
    }
}

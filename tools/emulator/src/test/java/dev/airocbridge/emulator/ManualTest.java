package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.time.VirtualClock;
import org.junit.jupiter.api.Test;

/** The example in docs/emulator.md. */
class ManualTest {
    @Test
    void aHostStartsDespiteACutReply() {
        VirtualClock clock = VirtualClock.create();
        try (Emulator emulator = Emulator.on(clock)) {
            Board board = emulator.addBoard(
                    BoardOptions.builder().chip(ChipModel.CYW20706).build());
            board.faults().command(0x0C03).times(1).truncateReply(1);
            try (Controller controller = Controller.open(ControllerOptions.of(board.port()))) {
                assertThat(controller.info().leBuffers().count()).isEqualTo(15);
            }
        }
    }
}

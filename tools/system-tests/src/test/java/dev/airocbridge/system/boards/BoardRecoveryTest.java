package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.hci.airoc.Progress;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.testkit.testing.Lab;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BoardRecoveryTest extends Lab {
    private static final Address ADDRESS = Address.parse("00:A0:50:12:34:56");

    private void awaitRecovery(Controller controller, int count) {
        assertThat(clock.runUntil(() -> controller.metric(HciMetric.RECOVERIES) == count, Duration.ofSeconds(40)))
                .isTrue();
        assertThat(controller.send(Command.of(Opcode.READ_BD_ADDR)).await().isSuccess())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({"H4,error,1", "H4,restart,3", "H4,unplug,3", "H5,error,1", "H5,restart,3", "H5,unplug,3"})
    void patchSpeedAndAddressComeBackAndAPatchThatLastedIsNotSentAgain(
            TransportKind transport, String fault, int launches) {
        Board board = board(b -> b.transport(transport));
        try (Controller controller = Controller.open(on(board)
                .withTransport(transport)
                .withFirmware(PATCH)
                .withBaud(FAST)
                .withAddress(ADDRESS)
                .withRecovery(true))) {
            for (int count = 1; count <= 2; count++) {
                switch (fault) {
                    case "error" -> board.faults().hardwareError();
                    case "restart" -> board.faults().restart();
                    default -> board.faults().unplug(Duration.ofSeconds(2));
                }
                awaitRecovery(controller, count);
                assertThat(board.isPatched()).isTrue();
                assertThat(board.baud()).isEqualTo(FAST);
                assertThat(board.address()).isEqualTo(ADDRESS);
            }
            assertThat(Collections.frequency(board.commands(), LAUNCH_RAM)).isEqualTo(launches);
        }
        assertThat(board.baud()).as("the speed after closing").isEqualTo(115_200);
    }

    @Test
    void aChipThatPatchesInDownloadModeOnlyRecoversWithThePatchThatItHas() {
        Board board = board(b -> b.chip(ChipModel.CYW5557X).bootMode(BootMode.DOWNLOAD));
        try (Controller controller =
                Controller.open(on(board).withFirmware(PATCH).withRecovery(true))) {
            board.faults().hardwareError();
            awaitRecovery(controller, 1);
            board.faults().replug();
            awaitRecovery(controller, 2);
            assertThat(board.isPatched()).isTrue();
        }
    }

    @Test
    void aSpeedChosenLaterComesBackToo() {
        Board board = board();
        try (Controller controller = Controller.open(on(board).withBaud(FAST).withRecovery(true))) {
            controller.changeBaud(1_500_000);
            board.faults().replug();
            awaitRecovery(controller, 1);
            assertThat(board.baud()).isEqualTo(1_500_000);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFailureThatIsNotTheBoardsEndsRecoveryInsteadOfHangingIt(boolean assertion) {
        Board board = board();
        AtomicBoolean broken = new AtomicBoolean();
        Progress listener = (phase, done, total) -> {
            if (broken.get() && assertion) {
                throw new AssertionError("a listener's bug");
            } else if (broken.get()) {
                throw new IllegalStateException("a listener's bug");
            }
        };
        try (Controller controller = Controller.open(
                on(board).withFirmware(PATCH).withProgress(listener).withRecovery(true))) {
            broken.set(true);
            board.faults().hardwareError();
            assertThat(controller.closed().awaitDone(Duration.ofSeconds(10))).isTrue();
            assertThat(controller.closed())
                    .failsWithin(Duration.ZERO)
                    .withThrowableThat()
                    .withMessageContaining("a listener's bug");
            Controller.open(on(board)).close();
        }
    }
}

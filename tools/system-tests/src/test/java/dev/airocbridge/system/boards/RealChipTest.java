package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.hci.airoc.Phase;
import dev.airocbridge.hci.airoc.Progress;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.dtm.Dtm;
import dev.airocbridge.hci.dtm.TestPackets;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.testkit.testing.Lab;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What real chips and adapters do, and an emulated one only when it is told to. */
class RealChipTest extends Lab {
    private static final Opcode VERSION = Opcode.READ_LOCAL_VERSION_INFORMATION;

    @Test
    void aChipThatMissesTheCommandAfterResetIsNotTakenToBeInDownloadMode() {
        Board board = board();
        board.faults().command(VERSION).times(1).ignore();
        try (Controller controller = Controller.open(on(board))) {
            assertThat(controller.info().address()).isEqualTo(board.address());
        }

        board.faults().command(VERSION).times(1).ignore();
        try (Controller controller =
                Controller.open(on(board).withFirmware(PATCH).withBaud(FAST))) {
            assertThat(controller.patchReport().orElseThrow().wasDownloadMode()).isFalse();
            assertThat(controller.patchReport().orElseThrow().baud()).isEqualTo(FAST);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0x0C03, 0x1001, 0x1003, 0x1009, 0x2002, 0x0C01, 0x2001, 0xFC18})
    void aStartUpCommandThatFindsTheChipBusyIsSentAgain(int opcode) {
        Board board = board();
        board.faults().command(opcode).times(2).refuse(0x3A);
        try (Controller controller = Controller.open(on(board).withBaud(FAST))) {
            assertThat(controller.line().baud()).isEqualTo(FAST);
            assertThat(Collections.frequency(board.commands(), opcode)).isGreaterThanOrEqualTo(3);

            board.faults().command(VERSION).times(1).refuse(0x3A);
            assertThat(controller.send(Command.of(VERSION)).await().status()).isEqualTo(0x3A);
        }
    }

    @Test
    void aChipThatStaysBusyAtStartUpIsReported() {
        Board board = board();
        board.faults().command(0x2002).refuse(0x3A);
        assertThat(failureOf(on(board))).hasMessageContaining("Controller Busy");
        assertThat(Collections.frequency(board.commands(), 0x2002)).isEqualTo(6);
    }

    @Test
    void resetsDoNotPileUpWhileARestartingChipHoldsCtsOff() {
        Board board = board(b -> b.launchDeafness(Duration.ZERO));
        Progress holdOff = (phase, done, total) -> {
            if (phase == Phase.RESTART) {
                board.faults().stall(Duration.ofMillis(400));
            }
        };
        try (Controller controller =
                Controller.open(on(board).withFirmware(PATCH).withProgress(holdOff))) {
            List<Integer> heard = board.commands();
            assertThat(heard.subList(heard.indexOf(LAUNCH_RAM), heard.size())).containsOnlyOnce(RESET);
        }
    }

    @Test
    void aChipThatWaitsForResetAfterAChangeOfSpeedGetsIt() {
        Board board = board();
        // The first two come before the change. Reset ends the silence.
        board.faults().command(VERSION).after(2).ignore();
        clock.schedule(Duration.ZERO, () -> healOnSecondReset(board));
        try (Controller controller = Controller.open(on(board).withBaud(FAST))) {
            assertThat(controller.line().baud()).isEqualTo(FAST);
        }
    }

    private void healOnSecondReset(Board board) {
        if (Collections.frequency(board.commands(), RESET) >= 2) {
            board.faults().clear();
        } else {
            clock.schedule(Duration.ofMillis(1), () -> healOnSecondReset(board));
        }
    }

    @Test
    void anInterruptedDownloadLeavesTheChipAtItsFirstSpeed() {
        Board board = board();
        Progress interrupt = (phase, done, total) -> {
            if (phase == Phase.WRITE) {
                throw new CancellationException();
            }
        };
        assertThatThrownBy(() -> Controller.open(
                        on(board).withFirmware(PATCH).withBaud(1_500_000).withProgress(interrupt)))
                .isInstanceOf(CancellationException.class);
        assertThat(board.baud()).isEqualTo(115_200);
    }

    @Test
    void closingAfterAHardwareErrorStillStopsTheTransmitter() {
        Board board = board();
        try (Controller controller = Controller.open(on(board).withBaud(FAST))) {
            Dtm.transmit(controller, TestPackets.DEFAULT);
            board.faults().hardwareError();
            assertThat(controller.closed().awaitDone(Duration.ofSeconds(1))).isTrue();
            assertThat(board.rfTest()).isPresent();
        }
        assertThat(board.rfTest()).isEmpty();
        assertThat(board.baud()).isEqualTo(115_200);
    }
}

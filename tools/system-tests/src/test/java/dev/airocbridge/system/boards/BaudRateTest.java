package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.testkit.testing.Lab;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BaudRateTest extends Lab {
    private static void assertWorks(Controller controller) {
        assertThat(controller.send(Command.of(Opcode.READ_BD_ADDR)).await().isSuccess())
                .isTrue();
    }

    @ParameterizedTest
    @EnumSource(TransportKind.class)
    void theHostSwitchesOnlyAfterTheWholeReplyHowEverLateAndSplit(TransportKind transport) {
        Board board = board(b -> b.transport(transport).usbLatency(Duration.ofMillis(16)));
        board.faults().splitReads(true);
        try (Controller controller = Controller.open(on(board).withTransport(transport))) {
            for (int baud : new int[] {FAST, 9600, 4_000_000, 921_600}) {
                controller.changeBaud(baud);
                assertThat(board.baud()).isEqualTo(baud);
                assertWorks(controller);
            }
            assertThat(controller.metric(HciMetric.JUNK_BYTES)).isZero();
            assertThat(controller.metric(HciMetric.COMMAND_TIMEOUTS)).isZero();
            assertThat(controller.metric(HciMetric.H5_BAD_FRAMES)).isZero();
            assertThat(board.commands()).containsOnlyOnce(0xFC45);
        }
        assertThat(board.baud()).isEqualTo(115_200);
    }

    @Test
    void aJunkByteAndAMissedCommandAfterTheSwitchAreSurvived() {
        Board board = board(b -> b.defects(Defect.JUNK_AFTER_BAUD_CHANGE));
        try (Controller controller = Controller.open(on(board).withBaud(FAST))) {
            assertThat(controller.line().baud()).isEqualTo(FAST);
            assertThat(controller.metric(HciMetric.COMMAND_TIMEOUTS)).isEqualTo(1);
            assertWorks(controller);
        }
    }

    @ParameterizedTest
    @EnumSource(TransportKind.class)
    void aChipThatOnlyPretendsToSwitchIsFoundAgain(TransportKind transport) {
        Board board = board(b -> b.transport(transport).defects(Defect.IGNORES_BAUD_CHANGE));
        ControllerOptions options = on(board).withTransport(transport);
        try (Controller controller = Controller.open(options.withPreferredBaud(FAST))) {
            assertThat(controller.warnings()).singleElement().asString().contains("stays at 115200");
            assertWorks(controller);
        }
        assertThat(failureOf(options.withBaud(FAST)).kind()).isEqualTo(Kind.BAUD_FAILED);
    }

    @Test
    void aSwitchWhoseReplyIsLostStillCounts() {
        Board board = board();
        board.faults().command(UPDATE_BAUD).times(1).truncateReply(3);
        try (Controller controller = Controller.open(on(board).withBaud(FAST))) {
            assertThat(controller.line().baud()).isEqualTo(FAST);
        }
    }

    @ParameterizedTest
    @EnumSource(TransportKind.class)
    void aChipThatAnEarlierRunLeftFastIsFoundAndLeftThere(TransportKind transport) {
        Board board = board(b -> b.transport(transport).baud(FAST));
        try (Controller controller = Controller.open(on(board).withTransport(transport))) {
            assertThat(controller.line().baud()).isEqualTo(FAST);
        }
        assertThat(board.baud()).isEqualTo(FAST);
    }

    @Test
    void aChipThatVanishesInTheSwitchIsReportedAsSuch() {
        ScriptedPort port = new ScriptedPort();
        port.on(UPDATE_BAUD, parameters -> {
            port.chipBaud(2_900_000);
            return ScriptedPort.commandComplete(UPDATE_BAUD, "00");
        });
        assertThat(failureOf(ControllerOptions.of(port).withPreferredBaud(FAST)))
                .hasMessageContaining("lost in the change from 115200 to 3000000");
    }

    @Test
    void aPlainStartIsQuick() {
        Controller.open(on(board()).withBaud(FAST));
        assertThat(now()).isLessThan(Duration.ofMillis(40));
    }
}

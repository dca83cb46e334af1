package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.probe.Probe;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.system.boards.ModelPort.Driver;
import dev.airocbridge.testkit.testing.Lab;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Finding a chip and changing its speed, through models of the drivers of macOS, Linux and Windows. */
class SerialDriversTest extends Lab {
    private static final int[] SPEEDS = {115_200, 921_600, 1_000_000, 2_000_000, FAST, 4_000_000};

    private static ControllerOptions through(Driver driver, int highestBaud, Board board) {
        return ControllerOptions.of(new ModelPort(board.port(), driver, highestBaud));
    }

    private static void assertWorksAt(int baud, Controller controller, Board board) {
        assertThat(board.baud()).isEqualTo(baud);
        assertThat(controller.line().baud()).isEqualTo(baud);
        controller.send(Command.of(Opcode.READ_BD_ADDR)).await().check();
    }

    @ParameterizedTest
    @ValueSource(ints = {921_600, 1_000_000, 2_000_000, FAST, 4_000_000})
    void aMacFindsAChipAtEachUsualSpeed(int baud) {
        assertThat(Probe.run(through(Driver.APPLE, 4_000_000, board(b -> b.baud(baud))))
                        .baud())
                .hasValue(baud);
    }

    @ParameterizedTest
    @CsvSource({"APPLE, H4", "APPLE, H5", "FTDI_SIO, H4", "CDC_ACM, H4", "USBSER, H4", "USBSER, H5"})
    void eachSpeedIsReachedFromEachOther(Driver driver, TransportKind transport) {
        Board board = board(b -> b.transport(transport));
        try (Controller controller =
                Controller.open(through(driver, 4_000_000, board).withTransport(transport))) {
            for (int from : SPEEDS) {
                for (int to : SPEEDS) {
                    controller.changeBaud(from);
                    controller.changeBaud(to);
                    assertWorksAt(to, controller, board);
                }
            }
        }
        assertThat(board.baud()).isEqualTo(115_200);
    }

    @Test
    void aMacChangesSpeedAndFlowControlTogether() {
        try (ByteChannel channel = new ModelPort(board().port(), Driver.APPLE, FAST).open(LineSettings.DEFAULT)) {
            assertThat(channel.configure(new LineSettings(FAST, false, LineSettings.Parity.NONE)))
                    .isTrue();
            assertThat(channel.configure(LineSettings.DEFAULT.withBaud(1_000_000)))
                    .isTrue();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "APPLE, 230400, 115200, stays at 115200",
        "APPLE, 2000000, 2000000, runs at 2000000",
        "FTDI_SIO, 1000000, 1000000, runs at 1000000",
        "FTDI_SIO, 921600, 921600, runs at 921600",
        "USBSER, 1500000, 1000000, runs at 1000000",
        "CDC_ACM, 1000000, 1000000, give --baud 3000000"
    })
    void aPreferredSpeedFallsBackToOneThatTheAdapterHas(Driver driver, int highest, int expected, String warning) {
        Board board = board();
        try (Controller controller =
                Controller.open(through(driver, highest, board).withPreferredBaud(FAST))) {
            assertWorksAt(expected, controller, board);
            assertThat(controller.warnings()).singleElement().asString().contains(warning, "not 3000000");
        }
    }

    @ParameterizedTest
    @EnumSource
    void aPatchIsLoadedAtTheLowerSpeedToo(Driver driver) {
        Board board = board();
        try (Controller controller = Controller.open(
                through(driver, 1_000_000, board).withFirmware(PATCH).withPreferredBaud(FAST))) {
            assertThat(controller.patchReport().orElseThrow().baud()).isEqualTo(1_000_000);
            assertWorksAt(1_000_000, controller, board);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"APPLE", "FTDI_SIO", "USBSER"})
    void aRequiredSpeedThatTheAdapterLacksNeverReachesTheChip(Driver driver) {
        Board board = board();
        assertThat(failureOf(through(driver, 1_000_000, board).withBaud(FAST)))
                .hasMessageContaining("adapter refuses")
                .extracting(failure -> failure.kind())
                .isEqualTo(Kind.BAUD_FAILED);
        assertThat(board.commands()).doesNotContain(UPDATE_BAUD);
    }
}

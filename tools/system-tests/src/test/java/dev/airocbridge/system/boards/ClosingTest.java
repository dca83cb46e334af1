package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.RawController;
import dev.airocbridge.hci.dtm.Dtm;
import dev.airocbridge.hci.dtm.RfTest;
import dev.airocbridge.hci.dtm.TestPhy;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.testkit.testing.Lab;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whenever and wherever something is closed, the radio ends up silent and the port free. */
class ClosingTest extends Lab {
    private static final byte[] VENDOR_EVENT = {0x04, (byte) 0xFF, 1, 0x42};
    private static final byte[] HARDWARE_ERROR = {0x04, 0x10, 1, 0};

    private final Board board = board();

    @Test
    void aCallbackMayCloseAnRfTest() {
        try (Controller controller = Controller.open(on(board))) {
            RfTest<Integer> test = Dtm.receive(controller, 0, TestPhy.LE_1M);
            controller.onEvent(event -> test.close());
            board.faults().inject(VENDOR_EVENT);
            board.faults().inject(VENDOR_EVENT);
            clock.sleep(Duration.ofSeconds(1));

            assertThat(controller.metric(HciMetric.CALLBACK_FAILURES)).isZero();
            assertThat(board.rfTest()).isEmpty();
            assertThat(test.stop()).isZero();
        }
    }

    /** Recovery looks for the chip at its first speed for a while, before it tries the working speed. */
    @ParameterizedTest
    @ValueSource(ints = {0, 100})
    void closingBeforeRecoveryHasReachedTheChipStillResetsIt(int millisAfterFault) {
        Controller controller = Controller.open(on(board).withBaud(FAST).withRecovery(true));
        Dtm.receive(controller, 0, TestPhy.LE_1M);
        controller.onFault(fault -> clock.schedule(Duration.ofMillis(millisAfterFault), controller::close));
        board.faults().inject(HARDWARE_ERROR);
        controller.closed().await();

        assertThat(board.rfTest()).isEmpty();
        assertThat(board.baud()).isEqualTo(115_200);
        Controller.open(on(board)).close();
    }

    @Test
    void anAssertionThatFailsWhileOpeningLeavesThePortFree() {
        ControllerOptions options = on(board).withFirmware(PATCH).withProgress((phase, done, total) -> {
            throw new AssertionError("a test's own");
        });
        assertThatThrownBy(() -> Controller.open(options)).hasMessage("a test's own");
        assertThatThrownBy(() -> RawController.open(options)).hasMessage("a test's own");
        Controller.open(on(board)).close();
    }
}

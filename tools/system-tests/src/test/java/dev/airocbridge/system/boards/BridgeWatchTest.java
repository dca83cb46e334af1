package dev.airocbridge.system.boards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.hci.bridge.Bridge;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.testkit.testing.Lab;
import java.io.EOFException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import org.junit.jupiter.api.Test;

/** A bridge and its clients reset the chip all the time, which must not be taken for a restart. */
class BridgeWatchTest extends Lab {
    private static final byte[] RESET_PACKET = {0x01, 0x03, 0x0C, 0x00};

    private final Board board = board();

    /** The stays differ by less than the bridge's pause, so that one ends just as the watchdog is due. */
    @Test
    void aClientsVisitIsNoFault() {
        for (int millis = 4000; millis < 7000; millis += 50) {
            try (Controller controller = Controller.open(on(board).withRecovery(true))) {
                Queue<ByteChannel> clients = new ArrayDeque<>(List.of(new Visitor(Duration.ofMillis(millis))));
                Bridge.Entrance entrance = () -> Optional.of(
                        Optional.ofNullable(clients.poll()).orElseThrow(() -> new IOException("no more clients")));
                assertThatThrownBy(() -> Bridge.run(controller, entrance, line -> {}))
                        .hasMessageContaining("no more clients");
                clock.sleep(Duration.ofSeconds(20));

                assertThat(controller.metric(HciMetric.FAULTS))
                        .as("faults after a stay of %d ms", millis)
                        .isZero();
            }
        }
    }

    /** Resets the chip, stays silent for a time, and leaves. */
    private final class Visitor implements ByteChannel {
        private final Duration stay;
        private boolean spoken;

        Visitor(Duration stay) {
            this.stay = stay;
        }

        @Override
        public int read(byte[] buffer) throws IOException {
            if (spoken) {
                clock.sleep(stay);
                throw new EOFException();
            }
            spoken = true;
            System.arraycopy(RESET_PACKET, 0, buffer, 0, RESET_PACKET.length);
            return RESET_PACKET.length;
        }

        @Override
        public void write(byte[] buffer, int length) {}

        @Override
        public boolean configure(LineSettings settings) {
            return true;
        }

        @Override
        public void close() {}
    }
}

package dev.airocbridge.hci.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Core Vol 4, Part E, 4.4. */
class CommandQueueTest {
    private static final Command VERSION = Command.of(Opcode.READ_LOCAL_VERSION_INFORMATION);
    private static final Command ADDRESS = Command.of(Opcode.READ_BD_ADDR);

    private final ScriptedPort port = new ScriptedPort();
    private final Controller controller = Controller.open(ControllerOptions.of(port));

    @BeforeEach
    void silenceTheVersion() {
        port.on(0x1001, parameters -> "").takeCommands();
    }

    @Test
    void oneAtATimeAndNoneWithoutCredit() {
        Pending<Reply> first = controller.send(VERSION);
        controller.send(ADDRESS);
        assertThat(port.takeCommands()).containsExactly("01 01 10 00");
        port.receive("04 0E 04 00 01 10 00");
        assertThat(first).isCompleted();
        assertThat(port.takeCommands()).isEmpty();
        port.receive("04 0E 03 01 00 00");
        assertThat(port.takeCommands()).containsExactly("01 09 10 00");
    }

    @Test
    void anUnansweredCommandFailsAtItsDeadlineAndTheNextGoesOn() {
        Pending<Reply> lost = controller.send(VERSION);
        Pending<Reply> next = controller.send(ADDRESS);
        port.receive("04 0E 04 01 03 0C 00");
        port.timebase().sleep(VERSION.timeout().minusNanos(1));
        assertThat(lost).isNotDone();
        port.timebase().sleep(Duration.ofNanos(1));
        assertThatThrownBy(lost::await).hasMessageContaining("did not answer");
        assertThat(next.await().isSuccess()).isTrue();
        assertThat(controller.metric(HciMetric.UNEXPECTED_REPLIES)).isEqualTo(1);
    }

    @Test
    void unpluggingFailsEverythingThatWaitsAndAllThatFollows() {
        Pending<Reply> sent = controller.send(VERSION);
        Pending<Reply> queued = controller.send(ADDRESS);
        port.settle();
        port.setUnplugged(true);
        assertThatThrownBy(sent::await).hasMessageContaining("unplugged");
        assertThatThrownBy(queued::await).hasMessageContaining("unplugged");
        assertThatThrownBy(controller.send(ADDRESS)::await).hasMessageContaining("unplugged");
        assertThat(controller.metric(HciMetric.FAULTS)).isEqualTo(1);
    }
}

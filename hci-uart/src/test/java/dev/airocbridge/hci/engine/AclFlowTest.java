package dev.airocbridge.hci.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.acl.PduSource;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.internal.ManagedController;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Credits, fragments and routing, on a controller with four buffers of 251 bytes. */
class AclFlowTest {
    private static final String SECOND_LINK = ScriptedPort.LE_CONNECTED_AS_CENTRAL.replace("00 40 00", "00 41 00");
    private static final String PAIRING_REQUEST = "02 40 20 0B 00 07 00 06 00 01 03 00 01 10 07 07";

    private final ScriptedPort port = new ScriptedPort();
    private final ManagedController controller = ManagedController.open(ControllerOptions.of(port));
    private final List<Source> links = new ArrayList<>();
    private final List<String> heard = new ArrayList<>();

    /** PDUs of one size, filled with the link's number. */
    private static final class Source implements PduSource {
        final AclLink link;
        final byte mark;
        int left;
        int size;

        Source(AclLink link, int mark) {
            this.link = link;
            this.mark = (byte) mark;
        }

        void send(int count, int bytes) {
            left = count;
            size = bytes;
            link.signal();
        }

        @Override
        public int peek() {
            return left > 0 ? size : 0;
        }

        @Override
        public void take(byte[] target, int offset) {
            left--;
            Arrays.fill(target, offset, offset + size, mark);
        }
    }

    AclFlowTest() {
        controller.onEvent(event -> {
            if (event.code() == Event.LE_META) {
                Source source = new Source(controller.link(Bytes.u16(event.parameters(), 2)), links.size());
                source.link.attach(
                        source, (first, bytes, offset, length) -> heard.add(Bytes.hex(bytes, offset, length)));
                links.add(source);
                heard.add("link");
            }
        });
        port.settle();
    }

    private Source connect(String event) {
        port.receive(event);
        return links.get(links.size() - 1);
    }

    private Source connect() {
        return connect(ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
    }

    @Test
    void neverMoreOutstandingThanBuffers() {
        connect().send(100, 20);
        assertThat(port.takeAcl()).hasSize(4);
        port.timebase().sleep(Duration.ofSeconds(1));
        assertThat(port.takeAcl()).isEmpty();
        port.completePackets(0x40, 3);
        assertThat(port.takeAcl()).hasSize(3);
        assertThat(controller.metric(HciMetric.NO_CREDIT_TIME)).isEqualTo(1_000_000_000L);
        assertThat(controller.metric(HciMetric.CREDIT_TIME)).isEqualTo(4_000_000_000L);
    }

    @Test
    void aLongPduIsFragmentedAndEachFragmentCostsACredit() {
        connect().send(2, 521);
        assertThat(port.takeAcl().stream().map(packet -> packet.substring(0, 14)))
                .containsExactly("02 40 00 FB 00", "02 40 10 FB 00", "02 40 10 13 00", "02 40 00 FB 00");
    }

    @Test
    void creditsThatWereNeverSpentAreCountedAndNotUsed() {
        connect().send(100, 20);
        port.takeAcl();
        port.completePackets(0x40, 9);
        port.completePackets(0x77, 9);
        assertThat(port.takeAcl()).hasSize(4);
        assertThat(controller.metric(HciMetric.UNEXPECTED_CREDITS)).isEqualTo(2);
    }

    @Test
    void aDisconnectReturnsEveryCreditAHundredTimes() {
        for (int round = 0; round < 100; round++) {
            connect().send(100, 20);
            assertThat(port.takeAcl()).hasSize(4);
            port.receive(ScriptedPort.LINK_TIMED_OUT);
        }
        assertThat(controller.engine().acl().outstanding()).isZero();
    }

    @Test
    void aReusedHandleGetsNothingOfTheOldLinks() {
        connect().send(100, 1);
        port.takeAcl();
        Source second = connect(ScriptedPort.LINK_TIMED_OUT + " " + ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        assertThat(port.takeAcl()).isEmpty();
        second.send(100, 1);
        assertThat(port.takeAcl()).hasSize(4).containsOnly("02 40 00 01 00 01");
    }

    @Test
    void busyLinksShareCreditsAndASilentPeerCannotStarveTheOther() {
        Source stuck = connect();
        Source other = connect(SECOND_LINK);
        stuck.send(100, 1);
        assertThat(port.takeAcl()).as("one credit is kept back").hasSize(3);
        other.send(100, 1);
        for (int i = 0; i < 10; i++) {
            assertThat(port.takeAcl()).containsExactly("02 41 00 01 00 01");
            port.completePackets(0x41, 1);
        }
        port.takeAcl();
        port.receive("04 13 09 02 40 00 03 00 41 00 01 00");
        assertThat(port.takeAcl())
                .hasSize(4)
                .filteredOn(packet -> packet.startsWith("02 40"))
                .hasSize(2);
    }

    @Test
    void dataThatOvertakesItsConnectionEventIsReplayedInOrder() {
        port.receive(PAIRING_REQUEST + " 02 40 10 01 00 AA");
        port.timebase().sleep(Duration.ofMillis(5));
        connect();
        assertThat(heard).containsExactly("link", "07 00 06 00 01 03 00 01 10 07 07", "AA");
    }

    @Test
    void earlyDataIsBoundedInCountAndTime() {
        port.receive((PAIRING_REQUEST + " ").repeat(AclRouter.HOLD_PACKETS + 3));
        assertThat(controller.metric(HciMetric.ACL_EXPIRED)).isEqualTo(3);
        port.timebase().sleep(AclRouter.HOLD_TIME);
        connect();
        assertThat(heard).containsExactly("link");
        assertThat(controller.metric(HciMetric.ACL_EXPIRED)).isEqualTo(AclRouter.HOLD_PACKETS + 3);
    }

    @Test
    void creditsThatCannotBeReadAreAFaultRatherThanAStall() {
        connect().send(100, 20);
        port.receive("04 13 05 02 40 00 01 00");
        assertThatThrownBy(() -> controller.closed().await()).hasMessageContaining("Number Of Completed Packets");
    }

    @Test
    void aResetThatNobodyAskedForIsAFaultOnlyIfItCostsLinks() {
        port.receive("04 0E 04 01 03 0C 00");
        assertThat(controller.closed()).isNotDone();
        connect();
        port.receive("04 0E 04 01 03 0C 00");
        assertThatThrownBy(() -> controller.closed().await(Duration.ZERO)).hasMessageContaining("not asked for");
    }

    @Test
    void aControllerThatCrashesWithOurDataIsNoticed() {
        port.on(0x1405, parameters -> "");
        connect().send(100, 20);
        assertThatThrownBy(() -> controller.closed().await(Duration.ofSeconds(20)))
                .hasMessageContaining("did not answer");
    }
}

package dev.airocbridge.gap.internal;

import static dev.airocbridge.gap.internal.ScriptedController.PEER;
import static dev.airocbridge.gap.internal.ScriptedController.PEER_WIRE;
import static dev.airocbridge.gap.internal.ScriptedController.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class PagerTest {
    private static final ConnectOptions BREDR = ConnectOptions.defaults().withTransport(Transport.BR_EDR);
    private static final String PAGE = "0405 " + PEER_WIRE + " 18 CC 02 00 00 00 01";
    private static final String REQUEST = PEER_WIRE + " 0C 01 00 ";

    @AutoClose
    private final GapRig rig = new GapRig(ScriptedController::dualMode);

    private final Gap gap = rig.gap;

    private void complete(int status) {
        rig.port.settle();
        rig.event(0x03, String.format("%02X 0B 00 %s 01 00", status, PEER_WIRE));
    }

    @Test
    void switchesPairingOnAndPagesUntilThePeerAnswers() {
        Pending<Link> result = gap.connect(PEER, BREDR);
        assertThat(rig.commands()).containsExactly("0C56 01", "0C7A 01", PAGE);
        complete(0x04);
        rig.clock.sleep(Duration.ofSeconds(1));
        assertThat(rig.commands()).containsExactly(PAGE);
        complete(0x00);
        assertThat(result.await().role()).isEqualTo(Role.CENTRAL);
        assertThat(result.await().transport()).isEqualTo(Transport.BR_EDR);
        assertThatThrownBy(result.await()::le).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void theDeadlineCancelsThePage() {
        rig.port.once(
                0x0408,
                ScriptedPort.commandComplete(0x0408, "00 " + PEER_WIRE) + " 04 03 0B 02 0B 00 " + PEER_WIRE + " 01 00");
        assertThatThrownBy(gap.connect(PEER, BREDR)::await)
                .isInstanceOf(DeadlineException.class)
                .hasMessageContaining("has BR/EDR");
        assertThat(rig.commands()).endsWith("0408 " + PEER_WIRE);
        gap.connect(PEER, BREDR);
        assertThat(rig.commands()).containsExactly(PAGE);
    }

    @Test
    void aRejectionIsFinal() {
        Pending<Link> result = gap.connect(PEER, BREDR);
        complete(0x0E);
        assertThat(failureOf(result)).hasMessageContaining("Security Reasons");
    }

    @Test
    void pagesAreAcceptedOnlyWhenAskedForAndAudioNever() {
        rig.event(0x04, REQUEST + "01");
        assertThat(rig.commands()).containsExactly("040A " + PEER_WIRE + " 0D");
        gap.acceptBredr(null).await();
        assertThat(rig.commands()).containsExactly("0C56 01", "0C7A 01", "0C1A 02");
        rig.event(0x04, REQUEST + "00");
        rig.event(0x04, REQUEST + "01");
        assertThat(rig.commands()).containsExactly("040A " + PEER_WIRE + " 0D", "0409 " + PEER_WIRE + " 01");
        complete(0x00);
        assertThat(gap.links()).extracting(Link::role).containsExactly(Role.PERIPHERAL);
        gap.stopAcceptingBredr().await();
        assertThat(rig.commands()).containsExactly("0C1A 00");
    }

    @Test
    void whenPagesCrossThePeersLinkServes() {
        Pending<Link> result = gap.connect(PEER, BREDR);
        rig.commands();
        rig.event(0x04, REQUEST + "01");
        complete(0x00);
        complete(0x0B);
        assertThat(result.await().role()).isEqualTo(Role.PERIPHERAL);
        assertThat(rig.opcodes()).containsExactly("0409");
    }

    @Test
    void aRestartRestoresModesNameAndScans() {
        gap.setBredrSecureConnections(false);
        gap.acceptBredr("A").await();
        assertThat(rig.restart()).containsExactly("0C56 01", "0C13 41" + " 00".repeat(247), "0C1A 03");
    }

    @Test
    void questionsThatNobodyHearsAreRefused() {
        rig.event(0x17, PEER_WIRE);
        rig.event(0x31, PEER_WIRE);
        assertThat(rig.commands()).containsExactly("040C " + PEER_WIRE, "0434 " + PEER_WIRE + " 18");
    }

    @Test
    void whatCannotWorkIsNamed() {
        assertThatThrownBy(gap.connect(ScriptedController.OTHER, BREDR)::await)
                .hasMessageContaining("no random addresses");
        assertThatThrownBy(gap.connectInBackground(PEER, BREDR)::await).hasMessageContaining("only LE");
        try (GapRig leOnly = new GapRig()) {
            assertThatThrownBy(leOnly.gap.connect(PEER, BREDR)::await).hasMessageContaining("has no BR/EDR");
            assertThatThrownBy(leOnly.gap.acceptBredr(null)::await).hasMessageContaining("has no BR/EDR");
        }
    }
}

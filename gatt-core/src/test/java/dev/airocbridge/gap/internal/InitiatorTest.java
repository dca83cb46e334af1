package dev.airocbridge.gap.internal;

import static dev.airocbridge.gap.internal.ScriptedController.OTHER;
import static dev.airocbridge.gap.internal.ScriptedController.PEER;
import static dev.airocbridge.gap.internal.ScriptedController.PEER_WIRE;
import static dev.airocbridge.gap.internal.ScriptedController.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionTiming;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.Role;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class InitiatorTest {
    private static final String TIMING = " 00 18 00 28 00 00 00 F4 01 00 00 50 00";
    private static final String TO_PEER = "200D 60 00 30 00 00 00 " + PEER_WIRE + TIMING;
    private static final String TO_OTHER = "200D 60 00 30 00 00 01 07 05 04 03 02 C1" + TIMING;
    private static final String TO_LIST = "200D 60 00 30 00 01 00 00 00 00 00 00 00" + TIMING;

    @AutoClose
    private final GapRig rig = new GapRig();

    private final Gap gap = rig.gap;

    @Test
    void connectsAndThenGivesTheSameLink() {
        Pending<Link> result = gap.connect(PEER, ConnectOptions.defaults());
        assertThat(rig.commands()).containsExactly(TO_PEER);
        Link link = rig.connected(0x40, true, PEER);
        assertThat(result.await()).isSameAs(link);
        assertThat(link.peerAddress()).isEqualTo(PEER);
        assertThat(link.le().timing()).isEqualTo(new ConnectionTiming(Duration.ofMillis(50), 0, Duration.ofSeconds(5)));
        assertThat(gap.connect(PEER, ConnectOptions.defaults()).await()).isSameAs(link);
        assertThat(link.readRssi().await()).isEqualTo(-50);
    }

    @Test
    void theEnhancedConnectionEventServesToo() {
        Pending<Link> result = gap.connect(PEER, ConnectOptions.defaults());
        rig.commands();
        rig.event(0x3E, "0A 00 40 00 00 00 " + PEER_WIRE + " 00".repeat(12) + " 06 00 02 00 64 00 00");
        assertThat(result.await().le().timing())
                .isEqualTo(new ConnectionTiming(Duration.ofNanos(7_500_000), 2, Duration.ofSeconds(1)));
    }

    @Test
    void attemptsTakeTurnsAndATimeoutCancels() {
        Pending<Link> first = gap.connect(PEER, ConnectOptions.defaults().withTimeout(Duration.ofSeconds(1)));
        Pending<Link> second = gap.connect(OTHER, ConnectOptions.defaults());
        assertThatThrownBy(first::await).isInstanceOf(DeadlineException.class).hasMessageContaining("public or random");
        assertThat(rig.commands()).containsExactly(TO_PEER, "200E", TO_OTHER);
        assertThat(rig.connected(0x40, true, OTHER)).isSameAs(second.await());
    }

    @Test
    void cancellingFailsTheAttemptWithCancel() {
        Pending<Link> result = gap.connect(PEER, ConnectOptions.defaults());
        assertThat(gap.cancelConnect(OTHER).await()).isFalse();
        assertThat(gap.cancelConnect(PEER).await()).isTrue();
        assertThat(((DisconnectedException) failureOf(result)).reason()).isEqualTo(DisconnectReason.CANCEL);
        assertThat(rig.commands()).containsExactly(TO_PEER, "200E");
    }

    @Test
    void aLinkThatBeatsItsCancellationIsEnded() {
        Pending<Link> result = gap.connect(PEER, ConnectOptions.defaults());
        rig.commands();
        rig.port.once(0x200E, ScriptedPort.LE_CONNECTED_AS_CENTRAL + " " + ScriptedPort.commandComplete(0x200E, "0C"));
        result.cancel(false);
        assertThat(rig.commands()).containsExactly("200E", "0406 40 00 13");
        assertThat(rig.links.get(0).closed().await().reason()).isEqualTo(DisconnectReason.CANCEL);
    }

    @Test
    void aCancellationWithoutItsEventDoesNotBlockTheNextAttempt() {
        rig.port.complete(0x200E, "");
        gap.connect(PEER, ConnectOptions.defaults());
        gap.cancelConnect(PEER).await();
        gap.connect(OTHER, ConnectOptions.defaults());
        rig.clock.sleep(Initiator.CANCEL_TIME.plusMillis(1));
        assertThat(rig.commands()).containsExactly(TO_PEER, "200E", TO_OTHER);
    }

    /** btvirt fails at once with 0x3E when nobody advertises. */
    @Test
    void aFailureToEstablishIsTriedAgainAfterAPause() {
        String failure = ScriptedPort.commandStatus(0x200D, 0) + " " + ScriptedController.failedToConnect(0x3E);
        rig.port.once(0x200D, failure, failure);
        Pending<Link> result = gap.connect(PEER, ConnectOptions.defaults());
        assertThat(rig.commands()).containsExactly(TO_PEER);
        rig.clock.sleep(Duration.ofSeconds(1));
        assertThat(rig.commands()).containsExactly(TO_PEER, TO_PEER);
        assertThat(rig.connected(0x40, true, PEER)).isSameAs(result.await());
    }

    @Test
    void aFullControllerFailsTheAttempt() {
        rig.port.once(0x200D, ScriptedPort.commandStatus(0x200D, 0x09));
        assertThatThrownBy(gap.connect(PEER, ConnectOptions.defaults())::await)
                .hasMessageContaining("Connection Limit Exceeded");
    }

    @Test
    void aBackgroundPeerIsSoughtThroughTheAcceptListAgainAndAgain() {
        gap.connectInBackground(PEER, ConnectOptions.defaults()).await();
        assertThat(rig.commands()).endsWith(TO_LIST).contains("2011 00 " + PEER_WIRE);
        rig.connected(0x40, true, PEER);
        assertThat(rig.commands()).containsExactly("2012 00 " + PEER_WIRE);
        rig.disconnected(0x40, 0x08);
        assertThat(rig.commands()).containsExactly("2011 00 " + PEER_WIRE, TO_LIST);
        assertThat(rig.restart()).containsExactly("2011 00 " + PEER_WIRE, TO_LIST);
        assertThat(gap.cancelBackgroundConnect(PEER).await()).isTrue();
        assertThat(rig.commands()).containsExactly("200E", "2012 00 " + PEER_WIRE);
    }

    @Test
    void aDirectAttemptInterruptsTheBackground() {
        gap.connectInBackground(PEER, ConnectOptions.defaults()).await();
        rig.commands();
        gap.connect(OTHER, ConnectOptions.defaults());
        assertThat(rig.commands()).containsExactly("200E", TO_OTHER);
        rig.connected(0x40, true, OTHER);
        assertThat(rig.commands()).containsExactly("2016 40 00", TO_LIST);
    }

    @Test
    void backgroundPeersTakeTurnsWhileTheApplicationUsesTheAcceptList() {
        gap.addToAcceptList(PEER).await();
        gap.connectInBackground(PEER, ConnectOptions.defaults()).await();
        gap.connectInBackground(OTHER, ConnectOptions.defaults()).await();
        rig.clock.sleep(Initiator.TURN.multipliedBy(2).plusMillis(1));
        assertThat(rig.commands()).endsWith(TO_PEER, "200E", TO_OTHER, "200E", TO_PEER);
    }

    @Test
    void linksInBothRolesEndSeparately() {
        gap.advertise(Advertising.of("A")).await();
        gap.connect(PEER, ConnectOptions.defaults());
        Link in = rig.connected(0x41, false, OTHER);
        Link out = rig.connected(0x40, true, PEER);
        assertThat(gap.links()).extracting(Link::role).containsExactly(Role.PERIPHERAL, Role.CENTRAL);
        rig.commands();
        assertThat(out.disconnect().await().reason()).isEqualTo(DisconnectReason.TERMINATE_LOCAL_HOST);
        assertThat(rig.commands()).containsExactly("0406 40 00 13");
        assertThat(gap.links()).containsExactly(in);
        rig.disconnected(0x41, 0x08);
        assertThat(in.closed().await().reason()).isEqualTo(DisconnectReason.TIMEOUT);
        assertThatThrownBy(in.readRssi()::await).hasMessageContaining("Connection Timeout (0x08)");
    }

    @Test
    void aHandleThatIsGivenOutAgainEndsItsOldLink() {
        Link old = rig.connected(0x40, false, PEER);
        Link next = rig.connected(0x40, false, OTHER);
        assertThat(old.closed().await().reason()).isEqualTo(DisconnectReason.UNKNOWN);
        assertThat(gap.links()).containsExactly(next);
    }

    @Test
    void aDisconnectThatNeverEndsFailsAtItsDeadline() {
        rig.port.once(0x0406, ScriptedPort.commandStatus(0x0406, 0));
        Link link = rig.connected(0x40, false, PEER);
        assertThatThrownBy(link.disconnect()::await).isInstanceOf(DeadlineException.class);
        assertThat(link.disconnect(DisconnectReason.L2C_FAILURE).await().reason())
                .isEqualTo(DisconnectReason.L2C_FAILURE);
    }

    @Test
    void aRestartFailsDirectAttempts() {
        Pending<Link> result = gap.connect(PEER, ConnectOptions.defaults());
        assertThat(rig.restart()).isEmpty();
        assertThat(failureOf(result)).isInstanceOf(ControllerException.class);
    }
}

package dev.airocbridge.gap.internal;

import static dev.airocbridge.gap.internal.ScriptedController.OTHER;
import static dev.airocbridge.gap.internal.ScriptedController.PEER;
import static dev.airocbridge.gap.internal.ScriptedController.PEER_WIRE;
import static dev.airocbridge.gap.internal.ScriptedController.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.DataLength;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.hci.acl.PduSource;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Orders of events and status codes that were logged on real links, or given by the CYW20819's firmware. */
class RealLinkTest {
    private static final String SET_LENGTH = "2022 40 00 FB 00 48 08";
    private static final Command ENCRYPT =
            Command.of(Opcode.LE_ENABLE_ENCRYPTION, Bytes.parseHex("40 00" + " 00".repeat(26)));
    private static final ConnectionParameters FAST = ConnectionParameters.ofInterval(Duration.ofMillis(15));

    @AutoClose
    private final GapRig rig = new GapRig(port -> port.complete(0x2003, "FF 41 00 0C 00 00 00 00")
            .on(0x2019, parameters -> ScriptedPort.commandStatus(0x2019, 0)));

    private final Gap gap = rig.gap;

    private Link link() {
        return rig.connected(0x40, true, PEER);
    }

    private void sleep(int millis) {
        rig.clock.sleep(Duration.ofMillis(millis));
    }

    private void loseALink() {
        link();
        sleep(300);
        rig.event(0x3E, "04 3E 40 00" + " 00".repeat(8));
        rig.disconnected(0x40, 0x3E);
    }

    private static String lengthRefusal(int status) {
        return ScriptedPort.commandComplete(0x2022, "%02X 40 00".formatted(status));
    }

    @Test
    void aLinkThatFailsToEstablishIsNeverHandedOutAndIsTriedAgain() {
        List<Integer> attempts = new ArrayList<>();
        Pending<Link> result = gap.connect(PEER, ConnectOptions.defaults().withRetryListener(attempts::add));
        loseALink();
        loseALink();
        Link third = link();
        assertThat(result).isNotDone();
        rig.event(0x3E, "04 00 40 00 FF 41 00 0C 00 00 00 00");
        assertThat(result).isCompletedWithValue(third);
        assertThat(attempts).containsExactly(2, 3);
        assertThat(rig.opcodes()).containsExactly("200D", "2016", "200D", "2016", "200D", "2016");
    }

    @Test
    void theAttemptsAreBounded() {
        Pending<Link> result = gap.connect(PEER, ConnectOptions.defaults().withAttempts(2));
        loseALink();
        loseALink();
        assertThat(failureOf(result)).hasMessageContainingAll("0x3E", "2 attempts", "edge of range");
        assertThat(((DisconnectedException) failureOf(result)).reason()).isEqualTo(DisconnectReason.FAIL_ESTABLISH);
        assertThat(rig.opcodes()).containsExactly("200D", "2016", "200D", "2016");
    }

    @Test
    void slowLossesEndTheAttemptsEarlyUnlessACountWasGiven() {
        Pending<Link> usual = gap.connect(PEER, ConnectOptions.defaults());
        Pending<Link> counted = gap.connect(PEER, ConnectOptions.defaults().withAttempts(8));
        for (int i = 0; i < 3; i++) {
            assertThat(usual).isNotDone();
            sleep(5000);
            loseALink();
        }
        assertThat(failureOf(usual)).hasMessageContaining("3 attempts");
        assertThat(counted).isNotDone();
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 3000})
    void aPacketReportedAsThePeerHangsUpWasNotSentIfItIsOverdue(int millis) {
        Link link = link();
        PduSource onePacket = new PduSource() {
            private int size = 4;

            @Override
            public int peek() {
                return size;
            }

            @Override
            public void take(byte[] target, int offset) {
                size = 0;
            }
        };
        link.acl().attach(onePacket, (first, bytes, offset, length) -> {});
        link.acl().signal();
        sleep(1);
        AtomicBoolean transmitted = new AtomicBoolean();
        link.whenTransmitted(() -> transmitted.set(true));
        sleep(millis);
        rig.port.receive("04 13 05 01 40 00 01 00 04 05 04 00 40 00 13");
        assertThat(transmitted.get()).isEqualTo(millis == 100);
    }

    @Test
    void aLinkThatWasMadeInTimeMayOutlastTheTimeoutButIsNotTriedAgain() {
        Pending<Link> result = gap.connect(PEER, ConnectOptions.defaults().withTimeout(Duration.ofMillis(100)));
        loseALink();
        assertThat(failureOf(result)).isInstanceOf(DeadlineException.class).hasMessageContaining("1 attempt made");
        assertThat(rig.opcodes()).containsExactly("200D", "2016");
    }

    @Test
    void anAttemptThatIsWithdrawnBeforeItsLinkIsEstablishedLeavesNoLink() {
        gap.connect(PEER, ConnectOptions.defaults());
        Link link = link();
        assertThat(gap.cancelConnect(PEER).await()).isTrue();
        assertThat(link.closed().await().reason()).isEqualTo(DisconnectReason.CANCEL);
    }

    @Test
    void dataFromThePeerEstablishesTheLink() {
        Pending<Link> result = gap.connect(PEER, ConnectOptions.defaults());
        Link link = link();
        rig.port.receive("02 40 20 07 00 03 00 04 00 02 F7 00");
        assertThat(result).isCompletedWithValue(link);
    }

    @Test
    void advertisingThatNeverResumesDoesSoAfterALinkThatFailedToEstablish() {
        gap.advertise(Advertising.builder().resume(Advertising.Resume.NEVER).build())
                .await();
        for (int reason : new int[] {0x3E, 0x08}) {
            rig.connected(0x40, false, PEER);
            rig.commands();
            rig.disconnected(0x40, reason);
            assertThat(rig.commands()).isEqualTo(reason == 0x3E ? List.of("200A 01") : List.of());
        }
    }

    @Test
    void anUnaskedDataLengthChangeDoesNotPassForOursAndTheChipIsAskedAgain() {
        rig.port.once(0x2022, lengthRefusal(0x0C), lengthRefusal(0x0C));
        Pending<DataLength> length = link().le().updateDataLength(251);
        sleep(95);
        rig.event(0x3E, "07 40 00 1B 00 48 01 FB 00 48 08");
        sleep(100);
        assertThat(rig.commands()).containsExactly(SET_LENGTH, SET_LENGTH, SET_LENGTH);
        assertThat(length).isNotDone();
        rig.event(0x3E, "07 40 00 FB 00 48 08 FB 00 48 08");
        assertThat(length).isCompletedWithValue(new DataLength(251, 2120, 251, 2120));
    }

    @Test
    void aChipThatStaysBusyIsReported() {
        rig.port.on(0x2022, parameters -> lengthRefusal(0x0C));
        Pending<DataLength> length = link().le().updateDataLength(251);
        sleep(5000);
        assertThat(failureOf(length)).hasMessageContaining("Command Disallowed");
    }

    @Test
    void theDataLengthIsWhatThePeerAllowsEvenIfItComesLateOnAFastLink() {
        LeControl le = link().le();
        rig.event(0x3E, "03 00 40 00 06 00 00 00 F4 01");
        Pending<DataLength> length = le.updateDataLength(119);
        sleep(270);
        rig.event(0x3E, "07 40 00 2D 00 D8 01 2D 00 D8 01");
        assertThat(length.await().txOctets()).isEqualTo(45);
    }

    @Test
    void longPacketsWithTooShortATimeAreAskedForAgain() {
        LeControl le = link().le();
        rig.event(0x3E, "07 40 00 FB 00 48 01 FB 00 48 08");
        le.updateDataLength(251);
        assertThat(rig.commands()).containsExactly(SET_LENGTH);
    }

    @Test
    void aRepeatedDataLengthIsNoFailureButThePeersRejectionIs() {
        rig.port.once(0x2022, lengthRefusal(0x17), lengthRefusal(0x1A));
        LeControl le = link().le();
        assertThat(le.updateDataLength(251).await()).isEqualTo(DataLength.INITIAL);
        Pending<DataLength> rejected = le.updateDataLength(251);
        assertThat(rig.commands()).hasSize(2);
        assertThat(failureOf(rejected)).hasMessageContaining("Unsupported Remote Feature");
    }

    @ParameterizedTest
    @ValueSource(ints = {0x0C, 0x23, 0x2A, 0x3A})
    void everyKindOfRequestOutlastsABusyController(int status) {
        for (int opcode : new int[] {0x200D, 0x2013, 0x2016, 0x2032, 0x2019}) {
            rig.port.once(opcode, ScriptedPort.commandStatus(opcode, status));
        }
        for (int opcode : new int[] {0x2005, 0x2006, 0x200A, 0x200B, 0x200C, 0x2011}) {
            rig.port.once(opcode, ScriptedPort.commandComplete(opcode, "%02X".formatted(status)));
        }
        gap.setLocalAddress(OTHER).await();
        gap.addToAcceptList(PEER).await();
        gap.advertise(Advertising.of("A")).await();
        gap.scan(ScanOptions.defaults(), result -> {}).await();
        Pending<Link> connecting = gap.connect(PEER, ConnectOptions.defaults());
        sleep(1000);
        Link link = link();
        assertThat(connecting.await()).isSameAs(link);
        link.hci().execute(ENCRYPT).await();
        Pending<?> timing = link.le().updateParameters(FAST);
        Pending<?> phy = link.le().updatePhy(Phy.LE_2M, Phy.LE_2M);
        sleep(1000);
        rig.event(0x3E, "03 00 40 00 0C 00 00 00 F4 01");
        sleep(1000);
        rig.event(0x3E, "0C 00 40 00 02 02");
        assertThat(timing).isCompleted();
        assertThat(phy).isCompleted();
    }

    @Test
    void advertisingThatIsOnWithoutOurKnowingIsSwitchedOffFirst() {
        rig.port.once(0x200A, ScriptedPort.commandComplete(0x200A, "0C"));
        gap.advertise(Advertising.of("A")).await();
        assertThat(rig.commands()).endsWith("200A 01", "200A 00", "200A 01");
    }

    @Test
    void anEntryThatIsOnTheAcceptListAlreadyIsNoFailure() {
        rig.port.once(0x2011, ScriptedPort.commandComplete(0x2011, "17"));
        gap.addToAcceptList(PEER).await();
        assertThat(rig.commands()).containsExactly("2011 00 " + PEER_WIRE);
    }

    @Test
    void encryptionMayTakeItsTimeAndIsAskedForAgainAfterACollision() {
        Link link = link();
        List<String> heard = new ArrayList<>();
        link.onEvent(event -> heard.add(Bytes.hex(event.parameters())));
        link.hci().execute(ENCRYPT).await();
        rig.event(0x08, "2A 40 00 00");
        sleep(490);
        rig.event(0x08, "00 40 00 01");
        assertThat(rig.opcodes()).containsExactly("2019", "2019");
        assertThat(heard).containsExactly("00 40 00 01");
    }

    @Test
    void disconnectionsNeedNotComeInTheOrderAsked() {
        rig.port.on(0x0406, parameters -> ScriptedPort.commandStatus(0x0406, 0));
        List<Pending<Disconnection>> ends = new ArrayList<>();
        for (int i = 0; i < 3; i++) {
            ends.add(rig.connected(0x40 + i, true, new Address(i + 1, Address.Type.PUBLIC))
                    .disconnect());
        }
        sleep(65);
        for (int i : new int[] {1, 2, 0}) {
            assertThat(ends.get(i)).isNotDone();
            rig.disconnected(0x40 + i, 0x16);
            assertThat(ends.get(i).await().reason()).isEqualTo(DisconnectReason.TERMINATE_LOCAL_HOST);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0x02, 0x12, 0x17})
    void aDisconnectThatComesTooLateWaitsForTheLinksEnd(int status) {
        rig.port.once(0x0406, ScriptedPort.commandStatus(0x0406, status));
        Pending<Disconnection> end = link().disconnect();
        sleep(40);
        rig.disconnected(0x40, 0x13);
        assertThat(end.await().reason()).isEqualTo(DisconnectReason.TERMINATE_PEER_USER);
    }

    @Test
    void creditsForADeadHandleAndUnaskedVendorEventsDoNoHarm() {
        link();
        rig.event(0xFF, "55 00 00 40 00");
        Link other = rig.connected(0x41, true, OTHER);
        rig.event(0xFF, "58" + " 3E".repeat(245));
        rig.disconnected(0x40, 0x13);
        int credits = rig.controller.engine().acl().credits();
        sleep(170);
        rig.port.completePackets(0x40, 1);
        assertThat(rig.controller.engine().acl().credits()).isEqualTo(credits);
        assertThat(other.readRssi().await()).isEqualTo(-50);
    }

    @Test
    void anUpdateThatThePeerIgnoresFailsWithTheLinksEnd() {
        Pending<?> timing = link().le().updateParameters(FAST);
        sleep(41_000);
        rig.event(0x3E, "03 22 40 00 28 00 00 00 F4 01");
        rig.disconnected(0x40, 0x22);
        assertThat(((DisconnectedException) failureOf(timing)).reason()).isEqualTo(DisconnectReason.LMP_TIMEOUT);
    }

    /** A length of 0xFFFF is reported to make the CYW43439 drop the link. */
    @Test
    void theGreatestEventLengthIsNeverMoreThanTheInterval() {
        Duration longest = Duration.ofSeconds(4);
        link().le().updateParameters(new ConnectionParameters(longest, longest, 0, Duration.ofSeconds(32)));
        assertThat(rig.commands()).singleElement().asString().endsWith("00 00 00 19");
    }
}

package dev.airocbridge.att;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.att.internal.SendGate;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Core Vol 3, Part F, 3.3 and 3.4.2. */
class BearerTest {
    private final AttRig rig = AttRig.connected();
    private final List<String> heard = Heard.on(rig);

    @ParameterizedTest
    @CsvSource({"02 17 00, 23", "02 00 00, 23", "02 F7 00, 247", "02 FF FF, 517"})
    void theSmallerMtuHoldsButNeverLessThanTheDefault(String request, int mtu) {
        assertThat(rig.ask(request)).containsExactly("03 05 02");
        assertThat(rig.bearers.primary().mtu()).isEqualTo(mtu);
    }

    @ParameterizedTest
    @CsvSource({"03 64 00, 100", "01 02 00 00 06, 23", "03 64, 23"})
    void ourClientAsksOnce(String answer, int mtu) {
        Pending<Integer> agreed = rig.bearers.exchangeMtu(rig.settings.mtu());
        assertThat(rig.sent()).containsExactly("02 05 02");
        rig.receive(answer);
        assertThat(agreed.await()).isEqualTo(mtu);
        assertThat(rig.bearers.exchangeMtu(rig.settings.mtu()).await()).isEqualTo(mtu);
        assertThat(rig.sent()).isEmpty();
    }

    @Test
    void ourRequestNamesTheMtuThatOurResponseDid() {
        assertThat(rig.ask("02 17 00")).containsExactly("03 05 02");
        rig.bearers.exchangeMtu(100);
        assertThat(rig.sent()).containsExactly("02 05 02");
    }

    @ParameterizedTest
    @CsvSource({"03 64 00", "03 17 00", "01 02 00 00 06"})
    void noValueIsPushedWhileOurMtuRequestIsUnanswered(String answer) {
        rig.bearers.exchangeMtu(100);
        assertThat(rig.sent()).containsExactly("02 64 00");
        rig.bearers.notifications(3, SendGate.OPEN).trySend(new byte[] {1}).check();
        rig.bearers.primary().indicate(Bytes.parseHex("1D 05 00 02"));
        rig.bearers.setClientAllowsMultiple(true);
        assertThat(rig.sent()).isEmpty();
        assertThat(rig.ask("1D 07 00 03")).containsExactly("1E");
        assertThat(rig.ask(answer)).containsExactly("1D 05 00 02", "1B 03 00 01");
    }

    /** Fills the controller's four buffers, so that one PDU leaves for each buffer that the test frees. */
    private void fillBuffers() {
        for (int i = 0; i < 4; i++) {
            rig.bearers.writeCommands(9, SendGate.OPEN).trySend(new byte[0]).check();
        }
        assertThat(rig.port.takeAcl()).hasSize(4);
    }

    private String nextPdu() {
        rig.port.completePackets(0x40, 1);
        return rig.port.takeAcl().get(0).substring("02 40 00 00 00 00 00 04 00 ".length());
    }

    @Test
    void aPeerThatAlwaysHasAnIndicationReadyDoesNotKeepOurRequestOrNotificationBack() {
        fillBuffers();
        rig.bearers.primary().request(Bytes.parseHex("0A 2A 00"));
        rig.bearers.notifications(3, SendGate.OPEN).trySend(new byte[] {1}).check();
        List<String> sent = new ArrayList<>();
        for (String last = "1E"; sent.size() < 5; sent.add(last)) {
            if (last.equals("1E")) {
                rig.receive("1D 07 00 03");
            }
            last = nextPdu();
        }
        assertThat(sent).containsExactly("1E", "1B 03 00 01", "1E", "0A 2A 00", "1E");
    }

    @Test
    void onlyAValueThatIsOlderThanAResponseGoesAheadOfIt() {
        rig.bearers.setClientAllowsMultiple(true);
        ValueSender sender = rig.bearers.notifications(3, SendGate.OPEN);
        fillBuffers();
        sender.trySend(new byte[] {1}).check();
        rig.receive("1D 07 00 03");
        rig.bearers.primary().indicate(Bytes.parseHex("1D 05 00 02"));
        assertThat(nextPdu()).isEqualTo("1E");
        rig.receive("02 64 00");
        sender.trySend(new byte[50]).check();
        assertThat(List.of(nextPdu(), nextPdu(), nextPdu(), nextPdu()))
                .containsExactly("1D 05 00 02", "1B 03 00 01", "03 05 02", "1B 03 00" + " 00".repeat(50));
    }

    @Test
    void anUnansweredRequestEndsTheLinkAtThirtySeconds() {
        Pending<byte[]> read = rig.bearers.primary().request(Bytes.parseHex("0A 2A 00"));
        Pending<byte[]> queued = rig.bearers.primary().request(Bytes.parseHex("0A 2B 00"));
        assertThat(rig.sent()).containsExactly("0A 2A 00");
        rig.receive("1B 2A 00 63");
        rig.receive("13");
        rig.advance(Duration.ofSeconds(30).minusNanos(1));
        assertThat(read).isNotDone();
        rig.advance(Duration.ofNanos(1));
        assertThatThrownBy(read::await).hasMessageContaining("within 30 s");
        assertThat(queued).isCompletedExceptionally();
        assertThat(rig.l2cap.link().isOpen()).isFalse();
    }

    @Test
    void aMultiNotificationIsUnpackedEvenAsBluezSendsIt() {
        rig.receive("23 03 00 01 00 AA 05 00 00 00 07 00 02 00 BB CC");
        rig.receive("23 09 00 01 00 DD");
        assertThat(rig.count(AttMetric.PROTOCOL_ERRORS)).isZero();
        rig.receive("23 0B 00 09 00 EE");
        rig.receive("23 0B 00 09");
        rig.receive("1B 03");
        assertThat(heard).containsExactly("3: AA", "5: ", "7: BB CC", "9: DD", "11: EE");
        assertThat(rig.count(AttMetric.PROTOCOL_ERRORS)).isEqualTo(3);
    }

    @Test
    void thePeersThirtySecondsStartOnlyWhenTheWriteCommandsBeforeARequestHaveLeft() {
        Pending<byte[]> read = requestBehindWriteCommands();
        for (int second = 0; second < 40; second++) {
            rig.advance(Duration.ofSeconds(1));
            rig.port.completePackets(0x40, rig.port.takeAcl().size());
        }
        assertThat(read).isNotDone();
        assertThat(rig.sent()).endsWith("0A 2A 00");
        rig.advance(Duration.ofSeconds(30));
        assertThat(read).isNotDone();
        rig.advance(Duration.ofSeconds(1));
        assertThatThrownBy(read::await).hasMessageContaining("within 30 s");
    }

    @Test
    void aRequestBehindWriteCommandsThatStandStillTimesOut() {
        Pending<byte[]> read = requestBehindWriteCommands();
        rig.advance(Duration.ofSeconds(31));
        assertThat(read).isCompletedExceptionally();
    }

    private Pending<byte[]> requestBehindWriteCommands() {
        ValueSender stream = rig.bearers.writeCommands(3, SendGate.OPEN);
        for (int i = 0; i < 1000; i++) {
            stream.trySend(new byte[20]).check();
        }
        return rig.bearers.primary().request(Bytes.parseHex("0A 2A 00"));
    }
}

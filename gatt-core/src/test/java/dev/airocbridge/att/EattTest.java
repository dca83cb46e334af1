package dev.airocbridge.att;

import static dev.airocbridge.att.AttRig.SIGNALLING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.att.internal.SendGate;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Enhanced credit-based channels, Core Vol 3, Part A, 4.24 to 4.28, and ATT on them, Part G, 5.3 and 5.4. */
class EattTest {
    /** PSM 0x27, MTU 100, MPS 64, two credits, one channel. */
    private static final String REQUEST = "17 07 0A 00 27 00 64 00 40 00 02 00 50 00";

    private static final String OUR_SIZES = "05 02 07 02 00 04";

    private AttRig rig = encrypted(EattOptions.defaults(), ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);

    private static AttRig encrypted(EattOptions options, String event) {
        AttRig rig = new AttRig(options).connect(event);
        rig.security.set(SecurityLevel.ENCRYPTED, false);
        return rig;
    }

    private String signal(String command) {
        rig.receive(SIGNALLING, command);
        return String.join(" | ", rig.sent(SIGNALLING));
    }

    private static String refusal(int result) {
        return String.format("18 07 0A 00 00 00 00 00 00 00 %02X 00 00 00", result);
    }

    @Test
    void acceptsABearerWithTheSmallerMtuOnWhichMtusAreNotExchanged() {
        assertThat(signal(REQUEST)).isEqualTo("18 07 0A 00 " + OUR_SIZES + " 00 00 40 00");
        assertThat(rig.bearers.all()).extracting(AttBearer::mtu).containsExactly(23, 100);
        rig.receive(0x40, "03 00 02 F7 00");
        assertThat(rig.sent(0x50)).containsExactly("05 00 01 02 00 00 06");
    }

    @ParameterizedTest
    @CsvSource({"false, 5", "true, 8"})
    void refusesALinkThatIsNotEncrypted(boolean hasKey, int result) {
        rig = AttRig.connected();
        rig.security.hasKey = hasKey;
        assertThat(signal(REQUEST)).isEqualTo(refusal(result));
    }

    @ParameterizedTest
    @CsvSource({"27 00 64, 28 00 64, 2", "64 00 40, 3F 00 40, 12", "40 00 02, 3F 00 02, 12", "50 00, 04 00, 9"})
    void refusesBadParameters(String good, String bad, int result) {
        assertThat(signal(REQUEST.replace(good, bad))).isEqualTo(refusal(result));
    }

    @Test
    void takesFiveInARequestButNotSixNorAChannelTwice() {
        String five = " 27 00 64 00 40 00 02 00 50 00 51 00 52 00 53 00 54 00";
        assertThat(signal("17 07 14 00" + five + " 55 00")).contains("00 00 0C 00");
        assertThat(signal("17 07 12 00" + five)).endsWith("00 00 40 00 41 00 42 00 43 00 44 00");
        assertThat(signal(REQUEST)).isEqualTo(refusal(0x0A));
    }

    @Test
    void theApplicationAcceptsSomeNoneOrSwitchesItOff() {
        String two = "17 07 0C 00 27 00 64 00 40 00 02 00 50 00 51 00";
        rig = encrypted(EattOptions.defaults().withPolicy(request -> 1), ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        assertThat(signal(two)).isEqualTo("18 07 0C 00 " + OUR_SIZES + " 04 00 40 00 00 00");
        rig = encrypted(EattOptions.defaults().withPolicy(request -> 0), ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        assertThat(signal(REQUEST)).isEqualTo(refusal(0x06));
        rig = encrypted(EattOptions.off(), ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        assertThat(signal(REQUEST)).isEqualTo(refusal(0x02));
    }

    @Test
    void opensAfterEncryptingAndKeepsThoseThatThePeerAccepted() {
        rig = AttRig.connected();
        Pending<List<AttBearer>> opened = rig.eatt.open(2, EattOptions.defaults());
        assertThat(rig.sent(SIGNALLING)).containsExactly("17 01 0C 00 27 00 " + OUR_SIZES + " 40 00 41 00");
        assertThat(rig.security.raised).containsExactly(SecurityLevel.ENCRYPTED);
        signal("18 01 0C 00 00 01 40 00 02 00 04 00 00 00 60 00");
        assertThat(opened.await()).extracting(AttBearer::mtu).containsExactly(256);
    }

    @Test
    void aPendingAnswerGivesThePeerAMinute() { // ERTX, Part A, 6.2.2
        Pending<List<AttBearer>> opened = rig.eatt.open(1, EattOptions.defaults());
        rig.sent(SIGNALLING);
        signal("18 01 0A 00 00 00 00 00 00 00 0F 00 00 00");
        rig.advance(Duration.ofSeconds(60).minusNanos(1));
        assertThat(opened).isNotDone();
        rig.advance(Duration.ofNanos(1));
        assertThatThrownBy(opened::await).hasMessageContaining("within 60 s");
    }

    @Test
    void aChannelIdentifierThatThePeerGivesOutAgainEndsBothChannels() { // Part A, 4.26
        signal(REQUEST);
        Pending<List<AttBearer>> opened = rig.eatt.open(5, EattOptions.defaults());
        rig.sent(SIGNALLING);
        assertThat(signal("18 01 12 00 40 00 40 00 02 00 00 00 50 00 60 00 60 00 60 00 61 00"))
                .isEqualTo("06 02 04 00 50 00 40 00 | 06 03 04 00 60 00 42 00");
        assertThat(opened.await()).hasSize(1);
        assertThat(rig.bearers.all()).extracting(AttBearer::mtu).containsExactly(23, 64);
    }

    @Test
    void aPlainRefusalFailsWithItsStatusAndIsNotRetried() {
        Pending<List<AttBearer>> opened = rig.eatt.open(1, EattOptions.defaults());
        rig.sent(SIGNALLING);
        assertThat(signal("18 01 0A 00 00 00 00 00 00 00 04 00 00 00")).isEmpty();
        assertThatThrownBy(opened::await).hasMessageContaining("no resources");
    }

    /** The interval is in units of 1.25 ms. */
    @ParameterizedTest
    @CsvSource({"01, 06 00 00 00, 100", "01, 28 00 03 00, 400", "00, 28 00 03 00, 0"})
    void afterACollisionOnlyThePeripheralWaits(String role, String timing, int waitMillis) {
        rig = encrypted(
                EattOptions.defaults().withMaxBearers(1),
                "04 3E 13 01 00 40 00 " + role + " 00 06 05 04 03 02 01 " + timing + " F4 01 00");
        Pending<List<AttBearer>> opened = rig.eatt.open(1, EattOptions.defaults());
        rig.sent(SIGNALLING);
        assertThat(signal(REQUEST)).isEqualTo(refusal(0x04));
        rig.receive(SIGNALLING, "18 01 0A 00 00 00 00 00 00 00 04 00 00 00");
        if (waitMillis > 0) {
            rig.advance(Duration.ofMillis(waitMillis).minusNanos(1));
            assertThat(rig.sent(SIGNALLING)).isEmpty();
            rig.advance(Duration.ofNanos(1));
        }
        assertThat(rig.sent(SIGNALLING)).singleElement().asString().startsWith("17 02");
        signal("18 02 0A 00 40 00 40 00 02 00 00 00 60 00");
        assertThat(opened.await()).hasSize(1);
    }

    @Test
    void segmentsToTheMpsAndStopsWithoutCredits() {
        signal(REQUEST);
        ValueSender sender = rig.bearers.notifications(3, SendGate.OPEN);
        sender.trySend(new byte[97]).check();
        sender.trySend(new byte[] {1}).check();
        assertThat(rig.sent(0x50)).containsExactly("64 00 1B 03" + " 00".repeat(60), "00" + " 00".repeat(37));
        signal("16 08 04 00 50 00 01 00");
        assertThat(rig.sent(0x50)).containsExactly("04 00 1B 03 00 01");
    }

    @Test
    void joinsSegmentsAndReturnsCredits() {
        signal(REQUEST);
        List<String> heard = Heard.on(rig);
        for (int i = 0; i < 128; i++) {
            rig.receive(0x40, "05 00 1B 03");
            rig.receive(0x40, "00 AA BB");
        }
        assertThat(heard).hasSize(128).containsOnly("3: AA BB");
        assertThat(rig.sent(SIGNALLING)).containsExactly("16 01 04 00 40 00 00 01");
    }

    @Test
    void packsOnAnEnhancedBearer() {
        AttRig.Enhanced peer = rig.openEnhanced(100);
        rig.bearers.setClientAllowsMultiple(true);
        rig.bearers.notifications(3, SendGate.OPEN).trySend(new byte[] {1}).check();
        rig.bearers.notifications(3, SendGate.OPEN).trySend(new byte[] {2}).check();
        assertThat(peer.sent()).containsExactly("23 03 00 01 00 01 03 00 01 00 02");
    }

    @ParameterizedTest
    @CsvSource({"64, 06 02 1B", "64, 01 00 1B 03", "64, 1B", "5, 16 08 04 00 50 00 FF FF"})
    void aBreachOfTheChannelsRulesClosesItAlone(int cid, String frame) {
        signal(REQUEST);
        rig.receive(cid, frame);
        assertThat(rig.sent(SIGNALLING)).containsExactly("06 01 04 00 50 00 40 00");
        assertThat(rig.bearers.all()).containsExactly(rig.bearers.primary());
    }

    @Test
    void aTimeoutClosesOnlyItsBearer() {
        AttRig.Enhanced peer = rig.openEnhanced(100);
        Pending<byte[]> read = peer.bearer.request(Bytes.parseHex("0A 03 00"));
        assertThatThrownBy(read::await).hasMessageContaining("within 30 s");
        assertThat(peer.bearer.closed()).isCompleted();
        assertThat(rig.bearers.primary().isOpen()).isTrue();
    }

    @Test
    void thePeerClosesABearerAndItsSendersLearnOfIt() {
        signal(REQUEST);
        ValueSender sender = rig.bearers.notifications(3, SendGate.OPEN);
        assertThat(signal("06 09 04 00 40 00 50 00")).isEqualTo("07 09 04 00 40 00 50 00");
        assertThat(sender.trySend(new byte[1])).isEqualTo(SendResult.CLOSED);
        rig.bearers.notifications(3, SendGate.OPEN).trySend(new byte[1]).check();
        assertThat(rig.sent()).containsExactly("1B 03 00 00");
    }

    @Test
    void reconfiguresInBothDirectionsButTheMtuNeverShrinks() {
        rig = encrypted(EattOptions.defaults().withSizes(120, 64), ScriptedPort.LE_CONNECTED_AS_PERIPHERAL);
        signal(REQUEST);
        AttBearer bearer = rig.bearers.all().get(1);
        assertThat(signal("19 08 06 00 63 00 40 00 50 00")).isEqualTo("1A 08 02 00 01 00");
        assertThat(signal("19 08 06 00 00 01 40 00 51 00")).isEqualTo("1A 08 02 00 03 00");
        assertThat(signal("19 08 06 00 00 01 40 00 50 00")).isEqualTo("1A 08 02 00 00 00");
        assertThat(bearer.mtu()).isEqualTo(120);
        Pending<Void> done = rig.eatt.reconfigure(List.of(bearer), 200, 202);
        assertThat(rig.sent(SIGNALLING)).containsExactly("19 01 06 00 C8 00 CA 00 40 00");
        signal("1A 01 02 00 00 00");
        assertThat(done).isCompleted();
        assertThat(bearer.mtu()).isEqualTo(200);
        assertThatThrownBy(() -> rig.eatt.reconfigure(List.of(bearer), 199, 202))
                .hasMessageContaining("may not shrink");
    }

    /** The peer would drop a frame for a channel that it has not yet been given. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3})
    void aNewBearersFirstFrameNeverOvertakesTheResponseThatOpensIt(int earlierBearers) {
        for (int i = 0; i < earlierBearers; i++) {
            rig.openEnhanced(100);
        }
        rig.bearers.onChange(bearer -> bearer.request(new byte[] {0x0A, 0x03, 0x00}));
        ValueSender stream = rig.bearers.writeCommands(3, SendGate.OPEN);
        for (int i = 0; i < 50; i++) { // takes every buffer of the controller
            stream.trySend(new byte[20]).check();
        }
        rig.port.settle();
        rig.receive(SIGNALLING, REQUEST.replace("50 00", "70 00"));
        rig.sent();
        assertThat(rig.destinations).contains(SIGNALLING, 0x70);
        assertThat(rig.destinations.lastIndexOf(SIGNALLING)).isLessThan(rig.destinations.indexOf(0x70));
    }

    @Test
    void aRequestThatTheLinkCutsShortFailsWithTheReason() {
        Pending<List<AttBearer>> opened = rig.eatt.open(1, EattOptions.defaults());
        rig.disconnect();
        assertThatThrownBy(opened::await)
                .isInstanceOf(DisconnectedException.class)
                .hasMessageContaining("0x08");
    }
}

package dev.airocbridge.channel;

import static dev.airocbridge.att.AttRig.SIGNALLING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.att.SendResult;
import dev.airocbridge.channel.internal.LinkChannels;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Core Vol 3, Part A, 4.22 to 4.28, and the security answers of Part C, 10.3. */
class ChannelOpeningTest extends ChannelTestBase {
    private static final String LE_REQUEST = command(0x14, 0x80, 0x50, 100, 64, 2);
    private static final String ENHANCED_REQUEST = command(0x17, 0x80, 100, 64, 2, 0x50);

    private static String leRefusal(int result) {
        return command(0x15, 0, 0, 0, 0, result);
    }

    /** Answers our request, under its identifier. */
    private String answer(int code, int... fields) {
        List<String> asked = rig.sent(SIGNALLING);
        assertThat(asked).hasSize(1);
        return signal(command(code, fields).replaceFirst(" 07", asked.get(0).substring(2, 5)));
    }

    @Test
    void aListenerAcceptsBothForms() {
        host.listen(0x80, OPTIONS, accepted::add);
        assertThat(signal("14 07 0A 00 80 00 50 00 A0 02 17 00 00 00"))
                .isEqualTo("15 07 0A 00 40 00 64 00 40 00 08 00 00 00");
        assertThat(signal("17 08 0C 00 80 00 00 01 50 00 03 00 51 00 52 00"))
                .isEqualTo("18 08 0C 00 64 00 40 00 08 00 00 00 41 00 42 00");
        assertThat(accepted)
                .isEqualTo(link.all())
                .map(it -> List.of(it.psm(), it.isEnhanced(), it.sendMtu(), it.sendMps(), it.sendCredits()))
                .containsExactly(
                        List.of(0x80, false, 672, 23, 0),
                        List.of(0x80, true, 256, 80, 3),
                        List.of(0x80, true, 256, 80, 3));
        assertThat(rig.warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "0x81, 0x50, 100, 64, 2,",
        "0x27, 0x50, 100, 64, 2,",
        "0x180, 0x50, 100, 64, 2,",
        "0x80, 0x3F, 100, 64, 9, not a dynamic one",
        "0x80, 0x80, 100, 64, 9, not a dynamic one",
        "0x80, 0x50, 22, 64, 11, MTU 22",
        "0x80, 0x50, 100, 22, 11, MPS 22",
        "0x80, 0x50, 100, 65534, 11, MPS 65534"
    })
    void aBadRequestIsRefused(int psm, int cid, int mtu, int mps, int result, String warning) {
        host.listen(0x80, OPTIONS, accepted::add);
        assertThat(signal(command(0x14, psm, cid, mtu, mps, 1))).isEqualTo(leRefusal(result));
        assertThat(accepted).isEmpty();
        assertThat(rig.warnings()).hasSize(warning == null ? 0 : 1).allMatch(text -> text.contains(warning));
    }

    @Test
    void anIdentifierInUseAndTooManyChannelsAreRefused() {
        accept(OPTIONS.withMaxChannels(2), 100, 64, 1);
        assertThat(signal(LE_REQUEST)).isEqualTo(leRefusal(0x0A));
        assertThat(signal(command(0x17, 0x80, 100, 64, 2, 0x51, 0x52)))
                .isEqualTo(command(0x18, 100, 64, 8, 0x04, 0x42, 0));
        assertThat(signal(command(0x14, 0x80, 0x53, 100, 64, 2))).isEqualTo(leRefusal(0x04));
    }

    @Test
    void aListenerWithSmallSizesRefusesTheEnhancedForm() {
        host.listen(0x80, OPTIONS.withMps(63), accepted::add);
        assertThat(signal(ENHANCED_REQUEST)).isEqualTo(command(0x18, 0, 0, 0, 0x0B, 0));
    }

    @Test
    void anEnhancedChannelWithoutCreditsOpensWithAWarning() {
        host.listen(0x80, OPTIONS, accepted::add);
        signal(command(0x17, 0x80, 100, 64, 0, 0x50));
        assertThat(accepted).hasSize(1);
        assertThat(rig.warnings()).singleElement().asString().contains("0 credits");
    }

    @ParameterizedTest
    @CsvSource({
        "false, false, false, 0, 5",
        "true, false, false, 0, 8",
        "true, false, true, 16, 5",
        "true, true, false, 16, 5",
        "true, false, true, 7, 5",
        "true, true, true, 15, 7"
    })
    void theRefusalSaysWhatSecurityIsMissing(boolean hasKey, boolean mitm, boolean sc, int keySize, int result) {
        host.listen(0x80, OPTIONS.withSecurity(SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS), accepted::add);
        rig.security.hasKey = hasKey;
        rig.security.set(new SecurityLevel(keySize > 0, mitm, sc, keySize), false);
        assertThat(signal(LE_REQUEST)).isEqualTo(leRefusal(result));
        assertThat(signal(ENHANCED_REQUEST)).isEqualTo(command(0x18, 0, 0, 0, result, 0));
        assertThat(accepted).isEmpty();
    }

    @Test
    void aChannelClosesWhenTheLinkFallsBelowItsLevel() {
        rig.security.set(SecurityLevel.AUTHENTICATED, false);
        L2capChannel channel = accept(OPTIONS.withSecurity(SecurityLevel.AUTHENTICATED), 100, 64, 2);
        rig.security.set(SecurityLevel.ENCRYPTED, false);
        assertThat(channel.trySend(new byte[1])).isEqualTo(SendResult.CLOSED);
        assertThat(signalled()).endsWith(WE_DISCONNECT);
        assertThat(rig.warnings()).singleElement().asString().contains("security fell");
    }

    @Test
    void aPsmHasOneListenerWhoseEndLeavesItsChannelsOpen() {
        Registration first = host.listen(0x80, OPTIONS, accepted::add);
        assertThatIllegalStateException().isThrownBy(() -> host.listen(0x80, OPTIONS, accepted::add));
        for (int psm : new int[] {0, 0x27, 0x100}) {
            assertThatIllegalArgumentException().isThrownBy(() -> host.listen(psm, OPTIONS, accepted::add));
        }
        signal(LE_REQUEST);
        first.close();
        assertThat(signal(command(0x14, 0x80, 0x51, 100, 64, 2))).isEqualTo(leRefusal(0x02));
        host.listen(0x80, OPTIONS, accepted::add);
        first.close();
        signal(command(0x14, 0x80, 0x51, 100, 64, 2));
        assertThat(accepted).hasSize(2).allMatch(L2capChannel::isOpen);
    }

    @Test
    void aChannelWhoseListenerThrowsIsClosed() {
        host.listen(0x80, OPTIONS, channel -> {
            throw new IllegalStateException("a mistake of the application's");
        });
        assertThat(signal(LE_REQUEST)).startsWith("15").endsWith(WE_DISCONNECT);
    }

    @Test
    void weOpenInBothFormsWhileThePeerOpensToo() {
        Pending<L2capChannel> one = link.open(0x81, OPTIONS);
        assertThat(signalled()).isEqualTo("14 01 0A 00 81 00 40 00 64 00 40 00 08 00");
        host.listen(0x80, OPTIONS, accepted::add);
        assertThat(signal(LE_REQUEST)).isEqualTo(command(0x15, 0x41, 100, 64, 8, 0));
        signal("15 01 0A 00 51 00 FF FF 17 00 05 00 00 00");
        assertThat(one.await().sendMtu()).isEqualTo(65_535);
        Pending<List<L2capChannel>> some = link.openEnhanced(0x81, 2, OPTIONS);
        assertThat(signalled()).isEqualTo("17 02 0C 00 81 00 64 00 40 00 08 00 42 00 43 00");
        signal("18 02 0C 00 40 00 40 00 01 00 04 00 00 00 52 00");
        assertThat(some.await()).singleElement().matches(L2capChannel::isEnhanced);
        assertThat(link.all()).hasSize(3);
        assertThat(rig.warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"2, SPSM not supported", "5, ChannelOptions.withSecurity", "7, too short", "0x1234, 0x1234"})
    void aRefusalCarriesItsResultAndStartsNoPairing(int result, String text) {
        rig.security.canAuthenticate = true;
        Pending<L2capChannel> opening = link.open(0x81, OPTIONS);
        assertThat(answer(0x15, 0x50, 100, 64, 1, result)).isEmpty();
        assertThatThrownBy(opening::await)
                .hasMessageContainingAll("PSM 0x81", text)
                .isInstanceOfSatisfying(
                        ChannelException.class, e -> assertThat(e.result()).hasValue(result));
        assertThat(rig.security.raised).isEmpty();
    }

    @Test
    void openingSecuresTheLinkAndGoesAStepFurtherWhenRefused() {
        rig.security.canAuthenticate = true;
        Pending<L2capChannel> opening = link.open(0x81, OPTIONS.withSecurity(SecurityLevel.ENCRYPTED));
        assertThat(answer(0x15, 0, 0, 0, 0, 5)).startsWith("14 02");
        assertThat(rig.security.raised).containsExactly(SecurityLevel.ENCRYPTED, SecurityLevel.AUTHENTICATED);
        assertThat(signal("15 02 0A 00 00 00 00 00 00 00 00 00 05 00")).isEmpty();
        assertThatThrownBy(opening::await).hasMessageContaining("insufficient authentication");
    }

    @Test
    void nothingIsAskedOnALinkThatCannotBeSecured() {
        rig.security.reachable = SecurityLevel.ENCRYPTED;
        assertThatThrownBy(link.open(0x81, OPTIONS.withSecurity(SecurityLevel.AUTHENTICATED))::await)
                .isInstanceOf(PairingException.class);
        assertThat(signalled()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"0, 100, 0x0000, false", "4, 100, 0x0004, false", "0x50, 22, MTU 22, true"})
    void aBadAcceptanceFailsWithAWarning(int cid, int mtu, String warning, boolean disconnects) {
        Pending<L2capChannel> opening = link.open(0x81, OPTIONS);
        assertThat(answer(0x15, cid, mtu, 64, 1, 0)).isEqualTo(disconnects ? "06 02 " + WE_DISCONNECT : "");
        assertThat(opening).isCompletedExceptionally();
        assertThat(rig.warnings()).singleElement().asString().contains(warning);
        assertThat(link.all()).isEmpty();
    }

    @Test
    void anIdentifierThatIsGivenOutAgainEndsBothChannels() {
        L2capChannel first = accept();
        Pending<L2capChannel> opening = link.open(0x81, OPTIONS);
        assertThat(answer(0x15, 0x50, 100, 64, 1, 0)).endsWith(WE_DISCONNECT);
        assertThatThrownBy(opening::await).hasMessageContaining("broke a rule");
        assertThat(first.closed()).isCompleted();
    }

    @Test
    void aFrameAheadOfTheResponseIsNotLostInSilence() {
        Pending<L2capChannel> opening = link.open(0x81, OPTIONS);
        rig.port.settle();
        rig.receive(0x40, "01 00 AA");
        assertThat(answer(0x15, 0x50, 100, 64, 1, 0)).endsWith(WE_DISCONNECT);
        assertThat(opening).isCompletedExceptionally();
        assertThat(rig.warnings()).singleElement().asString().contains("ahead of its connection response");
    }

    @Test
    void aChannelThatOpensAfterItsCallerGaveUpIsClosed() {
        Pending<L2capChannel> opening = link.open(0x81, OPTIONS);
        rig.port.settle();
        opening.cancel(false);
        assertThat(answer(0x15, 0x50, 100, 64, 1, 0)).endsWith(WE_DISCONNECT);
    }

    @Test
    void silenceAndALostLinkFailTheCall() {
        assertThatThrownBy(link.open(0x81, OPTIONS)::await).isInstanceOf(DeadlineException.class);
        Pending<L2capChannel> opening = link.open(0x81, OPTIONS);
        rig.port.settle();
        rig.disconnect();
        assertThatThrownBy(opening::await).isInstanceOf(DisconnectedException.class);
        assertThatThrownBy(link.open(0x81, OPTIONS)::await).isInstanceOf(DisconnectedException.class);
    }

    @Test
    void anEnhancedChannelIsReconfiguredByEitherSide() {
        host.listen(0x80, OPTIONS, accepted::add);
        signal(command(0x17, 0x80, 100, 64, 2000, 0x50));
        L2capChannel channel = accepted.get(0);
        assertThat(channel.trySend(new byte[100])).isEqualTo(SendResult.ACCEPTED);
        assertThat(rig.sent(0x50)).hasSize(2);
        assertThat(signal(command(0x19, 99, 64, 0x50))).isEqualTo(command(0x1A, 1));
        assertThat(rig.warnings()).singleElement().asString().contains("may not shrink");
        assertThat(signal(command(0x19, 65_535, 1000, 0x50))).isEqualTo(command(0x1A, 0));
        assertThat(channel.trySend(new byte[65_535])).isEqualTo(SendResult.ACCEPTED);
        assertThat(rig.sent(0x50)).hasSize(66);

        Pending<Void> done = channel.reconfigure(200, 202);
        answer(0x1A, 0);
        assertThat(done).isCompleted();
        rig.receive(0x40, "C8 00" + " AA".repeat(200));
        assertThat(channel.receive(new byte[200], Duration.ZERO)).isEqualTo(200);
    }

    @Test
    void aBrEdrLinkHasNoChannels() {
        rig.disconnect();
        rig.connect("04 03 0B 00 40 00 06 05 04 03 02 01 01 00");
        LinkChannels classic = host.attach(rig.l2cap, rig.security);
        assertThatIllegalStateException().isThrownBy(() -> classic.openEnhanced(0x81, 1, OPTIONS));
        host.listen(0x80, OPTIONS, accepted::add);
        rig.receive(0x0001, ENHANCED_REQUEST);
        assertThat(rig.sent(0x0001)).containsExactly(command(0x18, 0, 0, 0, 0x02, 0));
    }

    @Test
    void aChannelInTheLeFormIsNotReconfigured() {
        L2capChannel channel = accept();
        assertThat(signal(command(0x19, 200, 64, 0x50))).isEqualTo(command(0x1A, 3));
        assertThatThrownBy(channel.reconfigure(200, 64)::await).hasMessageContaining("only enhanced");
    }
}

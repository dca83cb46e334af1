package dev.airocbridge.host;

import static dev.airocbridge.gap.internal.ScriptedController.PEER_WIRE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.security.TestUser;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Secure Simple Pairing with peers and controllers that the emulator does not play. */
class SimplePairingTest {
    private static final String DISCONNECT = "0406 0B 00 05";

    private final TestUser user = new TestUser(IoCapability.KEYBOARD_DISPLAY);
    private BredrRig rig;

    private void start(UnaryOperator<SecurityOptions> options) {
        SecurityOptions security = options.apply(SecurityOptions.defaults().withAgent(user));
        rig = new BredrRig(HostOptions.defaults().withSecurity(security)).accepted();
    }

    private List<SecurityFailure> failures() {
        rig.port.settle();
        return user.failures.stream()
                .map(failure -> ((PairingException) failure).reason())
                .toList();
    }

    @AfterEach
    void close() {
        rig.close();
    }

    @Test
    void answersThePeersPairingAndLaterGivesTheStoredKey() {
        start(options -> options);
        rig.peerPairs(7);
        assertThat(rig.hci.commands()).containsExactly("042B " + PEER_WIRE + " 01 00 05", "042C " + PEER_WIRE);
        rig.hci.disconnected(0x0B, 0x13);
        rig.accepted().pairing(0x17, "");
        assertThat(rig.hci.commands()).containsExactly("040B " + PEER_WIRE + " " + BredrRig.KEY);
    }

    @ParameterizedTest
    @CsvSource({"4, 1, false", "7, 2, true", "7, 1, false", "8, 2, true", "5, 1, false"})
    void theLevelGoesByKeyAndCipherAndJustWorksIsNeverAuthenticated(int type, int cipher, boolean secureConnections) {
        start(options -> options);
        rig.port.complete(0x1408, "0B 00 0C");
        rig.peerPairs(type);
        rig.hci.event(0x08, "00 0B 00 0" + cipher);
        assertThat(rig.open(0x1F, 48).host.accept().await().securityLevel())
                .isEqualTo(new SecurityLevel(true, false, secureConnections, 12));
    }

    @ParameterizedTest
    @CsvSource({"01, 7", "06, 7", "0F, 16"})
    void aShortKeyEndsTheLink(String size, int least) {
        start(options -> options.withMinimum(SecurityLevel.ENCRYPTED.withKeySize(least)));
        rig.port.complete(0x1408, "0B 00 " + size);
        rig.peerPairs(7);
        rig.hci.event(0x08, "00 0B 00 02");
        assertThat(rig.hci.commands()).endsWith(DISCONNECT);
        assertThat(failures()).containsExactly(SecurityFailure.ENCRYPTION_KEY_SIZE);
    }

    @ParameterizedTest
    @CsvSource({"3, KEY_REJECTED", "4, AUTHENTICATION_REQUIREMENTS"})
    void aDebugKeyOrOneBelowTheMinimumIsNotStored(int type, SecurityFailure reason) {
        start(options -> options.withMinimum(SecurityLevel.ENCRYPTED.withSecureConnections()));
        rig.peerPairs(type);
        assertThat(rig.hci.commands()).endsWith(DISCONNECT);
        assertThat(failures()).containsExactly(reason);
        assertThat(rig.host.bonds().await()).isEmpty();
    }

    @Test
    void aKeyThatNoPairingMadeSecuresNothing() {
        start(options -> options);
        rig.pairing(0x18, BredrRig.KEY + " 08");
        rig.hci.event(0x08, "00 0B 00 02");
        assertThat(rig.signal("02 01 04 00 1F 00 50 00")).containsExactly("03 01 08 00 40 00 50 00 01 00 01 00");
        assertThat(rig.host.bonds().await()).isEmpty();
    }

    @Test
    void aChangedKeyIsStoredWithItsOldType() {
        start(options -> options);
        rig.encrypted().pairing(0x18, "01 ".repeat(16) + "06");
        var key = rig.host.bonds().await().get(0).linkKey();
        assertThat(key.type()).isEqualTo(7);
        assertThat(key.key().toWire()).containsOnly(1);
    }

    @Test
    void encryptionThatStopsEndsTheLink() {
        start(options -> options);
        rig.encrypted().hci.event(0x08, "00 0B 00 00");
        assertThat(rig.hci.commands()).containsExactly(DISCONNECT);
    }

    @ParameterizedTest
    @CsvSource({"true, 042C", "false, 042D"})
    void consentIsNeededEvenIfTheControllerSkipsOurCapabilities(boolean consent, String reply) {
        start(options -> options);
        user.consent = CompletableFuture.completedFuture(consent);
        rig.pairing(0x32, "03 00 04");
        rig.pairing(0x33, "01 00 00 00");
        assertThat(rig.hci.opcodes()).containsExactly(reply);
        rig.pairing(0x18, BredrRig.KEY + " 07");
        assertThat(rig.host.bonds().await()).hasSize(consent ? 1 : 0);
    }

    @Test
    void aLostControllerIsReportedAsSuch() {
        start(options -> options);
        Pending<SecurityLevel> paired =
                rig.encrypted().open(0x1F, 48).host.accept().await().pair();
        rig.hci.restart();
        assertThat(paired.handle((level, failure) -> failure).join()).isInstanceOf(ControllerException.class);
    }

    @Test
    void aPinCodeIsRefused() {
        start(options -> options);
        rig.pairing(0x16, "");
        assertThat(rig.hci.commands()).containsExactly("040E " + PEER_WIRE);
        assertThat(user.failures).singleElement().asString().contains("PIN codes");
    }

    @Test
    void aQuestionIsWithdrawnWhenThePeerGivesUp() {
        start(options -> options);
        user.consent = new CompletableFuture<>();
        rig.pairing(0x32, "03 00 04");
        rig.pairing(0x31, "");
        rig.hci.event(0x36, "22 " + PEER_WIRE);
        assertThat(user.consent).isCancelled();
        assertThat(rig.hci.commands()).isEmpty();
        assertThat(failures()).hasSize(1);
    }

    @Test
    void aPairingThatStallsEndsTheLink() {
        start(options -> options);
        rig.pairing(0x32, "03 00 04");
        rig.hci.clock.sleep(Duration.ofSeconds(36));
        assertThat(rig.hci.commands()).containsExactly(DISCONNECT);
        assertThat(failures()).containsExactly(SecurityFailure.TIMEOUT);
    }

    @Test
    void aPeerWhosePairingFailedMustWait() {
        start(options -> options);
        rig.pairing(0x32, "02 00 05");
        rig.pairing(0x31, "");
        rig.hci.event(0x36, "05 " + PEER_WIRE);
        rig.pairing(0x32, "02 00 05");
        rig.pairing(0x31, "");
        assertThat(rig.hci.opcodes()).containsExactly("042B", "0434");
    }

    @Test
    void aStrongerKeyCountsOnlyOnceItEncryptsTheLink() {
        start(options -> options);
        Connection connection = rig.encrypted().open(0x1F, 48).host.accept().await();
        user.reads = CompletableFuture.completedFuture(1);
        Pending<SecurityLevel> raised = connection.secure(SecurityLevel.AUTHENTICATED);
        rig.port.settle();
        rig.pairing(0x17, "");
        rig.pairing(0x31, "");
        rig.pairing(0x32, "01 00 05");
        rig.pairing(0x33, "01 00 00 00");
        rig.pairing(0x18, "02 ".repeat(16) + "08");
        rig.hci.event(0x06, "00 0B 00");
        assertThat(rig.hci.opcodes()).containsExactly("0411", "040C", "042B", "042C", "0413");
        assertThat(connection.securityLevel().authenticated()).isFalse();
        rig.hci.event(0x30, "00 0B 00");
        assertThat(raised.await()).isEqualTo(SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS);
    }

    @ParameterizedTest
    @CsvSource({"0x30, 06 0B 00, true", "0x08, 22 0B 00 00, true", "0x30, 23 0B 00, false"})
    void aFailedKeyRefreshEndsTheLinkUnlessItWasACollision(int event, String parameters, boolean ends) {
        start(options -> options);
        rig.encrypted().hci.event(event, parameters);

        assertThat(rig.hci.commands()).isEqualTo(ends ? List.of(DISCONNECT) : List.of());
    }

    @ParameterizedTest
    @CsvSource({"01, 08, 8", "01, 05, 7", "03, 07, 7"})
    void aJustWorksKeyYieldsOnlyToAnAuthenticatedOneThatIsNoWeaker(String peerIo, String newType, int storedType) {
        start(options -> options);
        rig.encrypted().hci.disconnected(0x0B, 0x13);
        user.reads = CompletableFuture.completedFuture(1);

        rig.accepted().pairing(0x32, peerIo + " 00 05");
        rig.pairing(0x31, "");
        rig.pairing(0x33, "01 00 00 00");
        rig.pairing(0x18, "02 ".repeat(16) + newType);

        var key = rig.host.bonds().await().get(0).linkKey();
        assertThat(key.type()).isEqualTo(storedType);
        assertThat(key.key().toWire()[0]).isEqualTo((byte) (storedType == 8 ? 2 : 0));
    }
}

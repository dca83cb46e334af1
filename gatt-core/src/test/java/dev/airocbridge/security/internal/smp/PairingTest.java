package dev.airocbridge.security.internal.smp;

import static dev.airocbridge.security.IoCapability.DISPLAY_ONLY;
import static dev.airocbridge.security.IoCapability.DISPLAY_YES_NO;
import static dev.airocbridge.security.IoCapability.KEYBOARD_ONLY;
import static dev.airocbridge.security.SecurityLevel.AUTHENTICATED;
import static dev.airocbridge.security.SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS;
import static dev.airocbridge.security.SecurityLevel.ENCRYPTED;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.Bond.LeKeys;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.OobData;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.crypto.Toolbox;
import dev.airocbridge.security.internal.crypto.ToolboxTest;
import dev.airocbridge.security.internal.smp.SmpRig.End;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PairingTest {
    private final SmpRig rig = new SmpRig();
    private final End central = rig.central;
    private final End peripheral = rig.peripheral;

    @Test
    void theSpecificationsKeysAndNoncesGiveItsLtk() {
        byte[] seed = new BigInteger(ToolboxTest.PEER_PRIVATE, 16)
                .subtract(BigInteger.ONE)
                .toByteArray();
        Queue<byte[]> draws = new ArrayDeque<>(List.of(seed, ToolboxTest.N2));
        peripheral.options = peripheral
                .options
                .withBonding(false)
                .withAcceptDebugKey(true)
                .withRandom(new Random() {
                    @Override
                    public void nextBytes(byte[] bytes) {
                        byte[] draw = draws.remove();
                        System.arraycopy(draw, 0, bytes, bytes.length - draw.length, draw.length);
                    }
                });
        central.address = ToolboxTest.A1;
        peripheral.address = ToolboxTest.A2;
        peripheral.tamper = pdu -> null;
        rig.connect();

        peripheral.hear("01 03 00 08 10 00 00");
        peripheral.hear("0C " + Bytes.hex(ToolboxTest.DEBUG_KEY));
        peripheral.hear("04 " + Bytes.hex(ToolboxTest.N1));
        byte[] ioCap = {3, 0, 8};
        peripheral.hear(SmpOpcode.PAIRING_DHKEY_CHECK.pdu(Toolbox.f6(
                ToolboxTest.MAC_KEY,
                ToolboxTest.N1,
                ToolboxTest.N2,
                new byte[16],
                ioCap,
                ToolboxTest.A1,
                ToolboxTest.A2)));
        peripheral.security.keyRequested(0, 0);

        assertThat(peripheral.opcodes()).containsExactly("02", "0C", "03", "04", "0D");
        assertThat(peripheral.sent).contains("02 03 00 08 10 00 00", "0C " + Bytes.hex(ToolboxTest.PEER_KEY));
        assertThat(peripheral.answeredKey).isEqualTo(Key.fromWire(ToolboxTest.LTK));
    }

    @Test
    void legacyPairingDistributesEveryKeyInOrder() {
        central.options = central.options.withSecureConnections(false);
        rig.connect().encrypt();

        assertThat(central.opcodes()).containsExactly("01", "03", "04", "06", "07", "08", "09", "0A");
        assertThat(central.sent).contains("01 03 00 01 10 07 07", "09 00 01 00 10 9A 81 20");
        LeKeys ours = central.bond().le();
        LeKeys theirs = peripheral.bond().le();
        assertThat(ours.centralLtk()).isEqualTo(theirs.peripheralLtk()).isNotEqualTo(ours.peripheralLtk());
        assertThat(ours.peripheralLtk()).isEqualTo(theirs.centralLtk()).isNotNull();
        assertThat(ours.localCsrk()).isEqualTo(theirs.peerCsrk()).isNotEqualTo(ours.peerCsrk());
        assertThat(ours.peerIrk()).isEqualTo(peripheral.context.loadedIdentityKey());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aShortKeyHasItsTopBytesZeroed(boolean sc) {
        peripheral.options = peripheral.options.withSecureConnections(sc).withMaxKeySize(7);
        assertThat(rig.connect().encrypt().keySize()).isEqualTo(7);
        assertThat(Arrays.copyOfRange(peripheral.answeredKey.toWire(), 7, 16)).containsOnly(0);
        assertThat(Arrays.copyOfRange(central.bond().le().centralLtk().key().toWire(), 7, 16))
                .containsOnly(0);
    }

    @Test
    void withoutBondingNoKeyIsSentOrKept() {
        peripheral.options = peripheral.options.withBonding(false);
        assertThat(rig.connect().encrypt().encrypted()).isTrue();
        assertThat(central.opcodes()).containsExactly("01", "0C", "04", "0D");
        assertThat(central.store.bonds()).isEmpty();
        assertThat(peripheral.security.isBonded()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"true, true", "true, false", "false, true"})
    void outOfBandDataInEitherDirectionAuthenticates(boolean toCentral, boolean toPeripheral) {
        rig.connect();
        central.user.oobData = toCentral ? peripheral.context.createOobData().await() : null;
        peripheral.user.oobData = toPeripheral ? central.context.createOobData().await() : null;
        assertThat(rig.encrypt()).isEqualTo(AUTHENTICATED_SECURE_CONNECTIONS);
        assertThat(rig.failure(central.security.pair(ENCRYPTED))).isEqualTo(SecurityFailure.OOB_NOT_AVAILABLE);
    }

    @Test
    void wrongOutOfBandDataFails() {
        rig.connect();
        OobData data = peripheral.context.createOobData().await();
        central.user.oobData = new OobData(data.confirm(), data.confirm());
        assertThat(rig.encryptFails()).isEqualTo(SecurityFailure.CONFIRM_VALUE_FAILED);
    }

    @Test
    void aLegacyOutOfBandKeyAuthenticatesOnlyIfItMatches() {
        central.user.legacyOobKey = Key.fromWire(ToolboxTest.N1);
        peripheral.user.legacyOobKey = Key.fromWire(ToolboxTest.N2);
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.CONFIRM_VALUE_FAILED);
        peripheral.user.legacyOobKey = central.user.legacyOobKey;
        assertThat(rig.connect().encrypt()).isEqualTo(AUTHENTICATED.withKeySize(16));
    }

    @ParameterizedTest
    @CsvSource({"false, 1", "true, 1", "true, 524288"})
    void aPasskeyWithOneWrongBitFails(boolean sc, int bit) {
        rig.users(KEYBOARD_ONLY, KEYBOARD_ONLY);
        central.user.reads = completedFuture(19655 ^ bit);
        central.options = central.options.withSecureConnections(sc);
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.CONFIRM_VALUE_FAILED);
        assertThat(peripheral.store.bonds()).isEmpty();
    }

    @Test
    void afterAWrongPasskeyThePeerMustWait() {
        rig.users(KEYBOARD_ONLY, KEYBOARD_ONLY);
        central.user.reads = completedFuture(1);
        rig.connect().encryptFails();
        central.user.reads = peripheral.user.reads;
        assertThat(rig.reconnect().encryptFails()).isEqualTo(SecurityFailure.REPEATED_ATTEMPTS);
        rig.clock.sleep(Duration.ofSeconds(2));
        assertThat(rig.encrypt().authenticated()).isTrue();
    }

    @Test
    void theUserCanRefuseAtEachQuestion() {
        rig.users(KEYBOARD_ONLY, DISPLAY_ONLY);
        central.user.reads = completedFuture(null);
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.PASSKEY_ENTRY_FAILED);
        central.user.reads = completedFuture(1_000_000);
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.PASSKEY_ENTRY_FAILED);

        rig.users(DISPLAY_YES_NO, DISPLAY_YES_NO);
        peripheral.user.reads = completedFuture(-1);
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.NUMERIC_COMPARISON_FAILED);
        assertThat(peripheral.opcodes()).doesNotContain("0D");

        peripheral.user.consent = completedFuture(false);
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.PAIRING_NOT_SUPPORTED);
    }

    @Test
    void anAgentThatThrowsEndsOnlyThePairing() {
        peripheral.user.consent = null;
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.UNSPECIFIED_REASON);
        peripheral.user.consent = completedFuture(true);
        assertThat(rig.encrypt().encrypted()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void eitherSideCanDemandMore(boolean asCentral) {
        End strict = asCentral ? central : peripheral;
        strict.other().options =
                strict.other().options.withSecureConnections(false).withMaxKeySize(15);

        strict.options = strict.options.withMinimum(AUTHENTICATED);
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.AUTHENTICATION_REQUIREMENTS);
        strict.options = strict.options.withMinimum(ENCRYPTED.withSecureConnections());
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.AUTHENTICATION_REQUIREMENTS);
        strict.options = strict.options.withMinimum(ENCRYPTED.withKeySize(16));
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.ENCRYPTION_KEY_SIZE);
        assertThat(strict.lastSent()).isEqualTo("05 06");
        strict.options = strict.options.withMinimum(ENCRYPTED.withKeySize(15));
        assertThat(rig.connect().encrypt().keySize()).isEqualTo(15);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void silenceEndsAtThirtySecondsAndClosesSmp(boolean asCentral) {
        End asking = asCentral ? central : peripheral;
        asking.tamper = pdu -> null;
        rig.connect();
        Pending<SecurityLevel> result = asking.security.raise(ENCRYPTED);

        assertThat(result.awaitDone(Duration.ofSeconds(30).minusNanos(1))).isFalse();
        assertThat(result.awaitDone(Duration.ofNanos(1))).isTrue();
        assertThat(rig.failure(result)).isEqualTo(SecurityFailure.TIMEOUT);
        asking.hear(asCentral ? "0B 01" : "01 03 00 01 10 07 07");
        assertThat(rig.failure(asking.security.raise(ENCRYPTED))).isEqualTo(SecurityFailure.TIMEOUT);
        assertThat(asking.sent).hasSize(1);
    }

    @Test
    void aDisconnectFailsEveryDemandAndCancelsTheQuestion() {
        peripheral.user.consent = new CompletableFuture<>();
        rig.connect();
        Pending<SecurityLevel> first = central.security.raise(AUTHENTICATED);
        Pending<SecurityLevel> second = central.security.raise(ENCRYPTED);
        rig.settle();
        rig.disconnect(0x08);
        assertThat(rig.failure(first)).isEqualTo(SecurityFailure.DISCONNECTED);
        assertThat(rig.failure(second)).isEqualTo(SecurityFailure.DISCONNECTED);
        assertThat(peripheral.user.consent).isCancelled();
    }

    @Test
    void demandsFromBothSidesAtOnceShareOnePairing() {
        rig.connect();
        List<Pending<SecurityLevel>> results = List.of(
                central.security.raise(ENCRYPTED),
                central.security.raise(ENCRYPTED),
                peripheral.security.raise(ENCRYPTED));
        assertThat(results).allMatch(result -> result.await().encrypted());
        assertThat(central.opcodes()).containsOnlyOnce("01");
    }

    @Test
    void aWeakDemandSurvivesTheFailureOfAStrongOne() {
        rig.connect();
        Pending<SecurityLevel> strong = central.security.raise(AUTHENTICATED);
        Pending<SecurityLevel> weak = central.security.raise(ENCRYPTED);
        assertThat(rig.failure(strong)).isEqualTo(SecurityFailure.AUTHENTICATION_REQUIREMENTS);
        assertThat(weak.await().encrypted()).isTrue();
    }

    @Test
    void aSecurityRequestPairsOnceAndThenOnlyEncrypts() {
        rig.connect();
        assertThat(rig.outcome(peripheral.security.raise(ENCRYPTED)).encrypted())
                .isTrue();
        assertThat(peripheral.sent.get(0)).isEqualTo("0B 09");
        rig.connect();
        assertThat(rig.outcome(peripheral.security.raise(ENCRYPTED)).encrypted())
                .isTrue();
        assertThat(central.sent).isEmpty();
        assertThat(peripheral.security.isBonded()).isTrue();
    }

    @Test
    void aHostThatIsNotPairableRefusesBothKindsOfRequest() {
        central.options = central.options.withPairable(false);
        rig.connect();
        assertThat(rig.failure(peripheral.security.raise(ENCRYPTED))).isEqualTo(SecurityFailure.PAIRING_NOT_SUPPORTED);
        peripheral.options = peripheral.options.withPairable(false);
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.PAIRING_NOT_SUPPORTED);
    }
}

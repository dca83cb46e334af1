package dev.airocbridge.security.internal.smp;

import static dev.airocbridge.security.IoCapability.DISPLAY_ONLY;
import static dev.airocbridge.security.IoCapability.KEYBOARD_ONLY;
import static dev.airocbridge.security.SecurityLevel.ENCRYPTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.crypto.ToolboxTest;
import dev.airocbridge.security.internal.smp.SmpRig.End;
import java.time.Duration;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What SMP does with commands that are malformed, out of turn or unsafe. */
class BadPeerTest {
    private final SmpRig rig = new SmpRig();
    private final End central = rig.central;
    private final End peripheral = rig.peripheral;

    @ParameterizedTest
    @CsvSource({
        "01 03 00 01 10 07, 05 0A", "01 03 00 01 10 07 07 00, 05 0A", "01 05 00 01 10 07 07, 05 0A",
        "01 03 02 01 10 07 07, 05 0A", "01 03 00 01 11 07 07, 05 0A", "01 03 00 01 06 07 07, 05 06",
        "0B 01, 05 07", "01 03 00 F1 10 FF FF, 02 03 00 09 10 07 07", "01 03 00 01 10 00 02, 02 03 00 09 10 00 02"
    })
    void aPeripheralAnswers(String command, String answer) {
        peripheral.tamper = pdu -> null;
        rig.connect();
        peripheral.hear(command);
        assertThat(peripheral.sent).containsExactly(answer);
    }

    @Test
    void reservedAndStrayCommandsAreIgnored() {
        rig.connect();
        for (String command : new String[] {"", "00", "0F 01", "FF", "05 08", "05", "0E 01", "02 03 00 01 10 07 07"}) {
            central.hear(command);
        }
        assertThat(central.sent).isEmpty();
        assertThat(rig.encrypt().encrypted()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theDebugKeyAndAKeyOffTheCurveAreRefused(boolean fromCentral) {
        End sender = fromCentral ? central : peripheral;
        sender.tamper = on(0x0C, pdu -> SmpOpcode.PAIRING_PUBLIC_KEY.pdu(ToolboxTest.DEBUG_KEY));
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.INVALID_PARAMETERS);
        assertThat(sender.other().user.failures.get(0)).hasMessageContaining("debug key");

        sender.tamper = on(0x0C, BadPeerTest::flipLastBit);
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.DHKEY_CHECK_FAILED);
        assertThat(sender.other().user.failures.get(1)).hasMessageContaining("not on the curve");
    }

    @Test
    void aReflectedPublicKeyIsRefused() {
        peripheral.tamper = on(0x0C, pdu -> Bytes.parseHex(central.lastSent()));
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.DHKEY_CHECK_FAILED);
        assertThat(central.user.failures.get(0)).hasMessageContaining("reflected");
    }

    @Test
    void aReflectedLegacyConfirmIsRefusedBeforeOurRandomIsSent() {
        rig.users(DISPLAY_ONLY, KEYBOARD_ONLY);
        central.options = central.options.withSecureConnections(false);
        peripheral.tamper = on(0x03, pdu -> Bytes.parseHex(central.lastSent()));
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.CONFIRM_VALUE_FAILED);
        assertThat(central.opcodes()).containsExactly("01", "03", "05");
    }

    @ParameterizedTest
    @CsvSource({
        "true, true, 13, DHKEY_CHECK_FAILED", "true, false, 13, DHKEY_CHECK_FAILED",
        "true, false, 3, CONFIRM_VALUE_FAILED", "true, true, 1, DHKEY_CHECK_FAILED",
        "false, true, 4, CONFIRM_VALUE_FAILED", "false, false, 4, CONFIRM_VALUE_FAILED"
    })
    void aChangedValueIsNoticed(boolean sc, boolean fromCentral, int opcode, SecurityFailure reason) {
        central.options = central.options.withSecureConnections(sc);
        (fromCentral ? central : peripheral).tamper = on(opcode, pdu -> {
            pdu[3] ^= 0x40;
            return pdu;
        });
        assertThat(rig.connect().encryptFails()).isEqualTo(reason);
        assertThat(peripheral.security.level()).isEqualTo(SecurityLevel.NONE);
    }

    @Test
    void keysSentBeforeEncryptionAreRefused() {
        peripheral.tamper = on(0x0D, pdu -> {
            rig.clock.schedule(
                    Duration.ofMillis(15),
                    () -> central.security.receive(SmpOpcode.IDENTITY_INFORMATION.pdu(new byte[16])));
            return pdu;
        });
        assertThat(rig.connect().encryptFails()).isEqualTo(SecurityFailure.UNSPECIFIED_REASON);
        assertThat(central.user.failures.get(0)).hasMessageContaining("IDENTITY_INFORMATION out of turn");
        assertThat(central.store.bonds()).isEmpty();
    }

    @Test
    void noKeyIsGivenToTheControllerBeforeTheDhKeyCheck() {
        central.tamper = on(0x0D, pdu -> null);
        rig.connect();
        central.security.raise(ENCRYPTED);
        rig.settle();
        peripheral.security.keyRequested(0, 0);
        peripheral.security.encryptionChanged(0, true);
        assertThat(peripheral.answeredKey).isNull();
        assertThat(peripheral.security.level()).isEqualTo(SecurityLevel.NONE);
    }

    @Test
    void aPrivateAddressIsNoIdentity() {
        peripheral.tamper = on(0x09, pdu -> Bytes.parseHex("09 01 AA FB 0D 94 81 70"));
        rig.connect().encrypt();
        assertThat(central.bond().peer()).isEqualTo(peripheral.address);
        assertThat(central.warnings)
                .singleElement()
                .asString()
                .contains("70:81:94:0D:FB:AA/random, which is no identity");
    }

    @Test
    void keypressNotificationsDoNotDisturbPasskeyEntry() {
        rig.users(KEYBOARD_ONLY, DISPLAY_ONLY);
        central.tamper = pdu -> {
            peripheral.security.receive(Bytes.parseHex("0E 01"));
            return pdu;
        };
        assertThat(rig.connect().encrypt().authenticated()).isTrue();
    }

    @Test
    void whateverIsLostOrDamagedEveryPairingEnds() {
        for (int seed = 0; seed < 150; seed++) {
            Random random = new Random(seed);
            SmpRig faulty = new SmpRig();
            faulty.central.options = faulty.central.options.withSecureConnections(seed % 5 == 0);
            UnaryOperator<byte[]> fault = pdu -> {
                if (random.nextInt(8) == 0) {
                    pdu[random.nextInt(pdu.length)] ^= (byte) (1 << random.nextInt(8));
                }
                return random.nextInt(20) == 0 ? null : pdu;
            };
            faulty.central.tamper = fault;
            faulty.peripheral.tamper = fault;
            faulty.connect();
            Pending<SecurityLevel> result =
                    (seed % 2 == 0 ? faulty.central : faulty.peripheral).security.raise(ENCRYPTED);
            assertThat(result.awaitDone(Duration.ofSeconds(61)))
                    .as("seed %d", seed)
                    .isTrue();
            faulty.failure(result); // throws unless it succeeded or failed with a PairingException
            assertThat(faulty.loop.callbackFailures()).as("seed %d", seed).isZero();
        }
    }

    private static UnaryOperator<byte[]> on(int opcode, UnaryOperator<byte[]> change) {
        return pdu -> pdu[0] == opcode ? change.apply(pdu) : pdu;
    }

    private static byte[] flipLastBit(byte[] pdu) {
        pdu[pdu.length - 1] ^= 1;
        return pdu;
    }
}

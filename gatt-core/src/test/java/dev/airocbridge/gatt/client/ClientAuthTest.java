package dev.airocbridge.gatt.client;

import static dev.airocbridge.gatt.client.ClientRig.bytes;
import static dev.airocbridge.gatt.client.ClientRig.counting;
import static dev.airocbridge.gatt.client.ClientRig.failure;
import static dev.airocbridge.gatt.client.ClientRig.status;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityLevel;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClientAuthTest extends ClientTestBase {
    @Test
    void withoutARequirementASecurityErrorGoesToTheCaller() {
        var read = client.withAuth(AuthRequirement.NONE).read(3);
        rig.answer("0A 03 00", "01 0A 03 00 05");
        assertThat(status(read)).isEqualTo(GattStatus.INSUFFICIENT_AUTHENTICATION);
        assertThat(att.security.raised).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"NO_MITM, false", "MITM, true", "SIGNED_NO_MITM, false", "SIGNED_MITM, true"})
    void aRequestSecuresTheLinkFirstAndKeepsItsPlace(AuthRequirement auth, boolean authenticated) {
        att.security.signingKey = SecurityLevel.AUTHENTICATED;
        client.withAuth(auth).write(3, bytes("01"));
        client.write(3, bytes("02"));
        client.withAuth(auth).read(3);
        rig.answer("12 03 00 01", "13");
        rig.answer("12 03 00 02", "13");
        rig.answer("0A 03 00", "0B");
        assertThat(att.security.raised)
                .containsExactly(authenticated ? SecurityLevel.AUTHENTICATED : SecurityLevel.ENCRYPTED);
    }

    @Test
    void nothingIsSentOnALinkThatStaysTooWeak() {
        att.security.reachable = SecurityLevel.ENCRYPTED;
        GattClient strict = client.withAuth(AuthRequirement.MITM);
        List<Pending<?>> all = List.of(
                strict.read(3),
                strict.write(3, new byte[40]),
                strict.writeCommand(3, bytes("01")),
                strict.writeCommands(3),
                strict.beginReliableWrite().prepare(3, bytes("01")),
                strict.discover());
        assertThat(all).allSatisfy(each -> {
            assertThat(status(each)).isEqualTo(GattStatus.AUTH_FAIL);
            assertThat(failure(each)).hasCauseInstanceOf(PairingException.class);
        });
    }

    @ParameterizedTest
    @EnumSource(names = {"SIGNED_NO_MITM", "SIGNED_MITM"})
    void signsCommandsInOrderOnAnUnencryptedLink(AuthRequirement auth) {
        att.security.signingKey = auth.level();
        GattClient signing = client.withAuth(auth);
        signing.writeCommand(0x12, bytes("13 37"));
        signing.writeCommand(0x14, bytes(counting(0, 8)));
        client.writeCommand(0x16, bytes("01"));
        String mac = " 00".repeat(8);
        rig.sent(
                "D2 12 00 13 37 00 00 00 00" + mac, "D2 14 00 " + counting(0, 8) + " 01 00 00 00" + mac, "52 16 00 01");
        assertThat(failure(signing.writeCommand(0x12, new byte[9]))).hasMessageContaining("holds 8 bytes, not 9");
        assertThat(att.security.raised).isEmpty();
    }

    @Test
    void anEncryptedLinkTakesAPlainCommand() {
        att.security.signingKey = SecurityLevel.AUTHENTICATED;
        att.security.set(SecurityLevel.ENCRYPTED, true);
        client.withAuth(AuthRequirement.SIGNED_NO_MITM).writeCommand(0x12, bytes("13 37"));
        rig.sent("52 12 00 13 37");
    }

    @Test
    void aSigningKeyThatIsTooWeakMeansEncryptingInstead() {
        att.security.signingKey = SecurityLevel.ENCRYPTED;
        client.withAuth(AuthRequirement.SIGNED_MITM).writeCommand(0x12, bytes("13 37"));
        rig.sent("52 12 00 13 37");
        assertThat(att.security.raised).containsExactly(SecurityLevel.AUTHENTICATED);
    }

    @Test
    void aListenerHearsNothingBelowItsLevel() {
        List<String> heard = new ArrayList<>();
        client.withAuth(AuthRequirement.MITM).onValue(3, value -> heard.add("strict " + value.u8(0)));
        client.withAuth(AuthRequirement.NO_MITM).onValue(value -> heard.add("any " + value.u8(0)));
        client.onValue(3, value -> heard.add("plain " + value.u8(0)));

        att.receive("1B 03 00 01");
        att.receive("23 03 00 01 00 02 04 00 01 00 03");
        att.receive("1D 03 00 04");
        rig.sent("1E");
        att.security.set(SecurityLevel.ENCRYPTED, true);
        att.receive("1B 03 00 05");
        att.security.set(SecurityLevel.AUTHENTICATED, true);
        att.receive("1B 03 00 06");

        assertThat(heard)
                .containsExactly("plain 1", "plain 2", "plain 4", "plain 5", "any 5", "strict 6", "plain 6", "any 6");
        assertThat(att.count(AttMetric.VALUES_INSECURE)).isEqualTo(5);
        assertThat(att.l2cap.link().warnings().all()).singleElement().asString().contains("dropped");
    }

    @ParameterizedTest
    @ValueSource(strings = {"05", "0F"})
    void aSecurityErrorRaisesTheLinkAndRepeatsTheRequestOnce(String error) {
        att.security.canAuthenticate = true;
        var read = client.withAuth(AuthRequirement.NO_MITM).read(3);
        var write = client.withAuth(AuthRequirement.NO_MITM).write(4, bytes("01"));

        rig.answer("0A 03 00", "01 0A 03 00 " + error);
        rig.answer("0A 03 00", "0B 2A");
        rig.answer("12 04 00 01", "01 12 04 00 05");

        assertThat(read.await()).containsExactly(0x2A);
        assertThat(status(write)).isEqualTo(GattStatus.INSUFFICIENT_AUTHENTICATION);
        assertThat(att.security.raised).containsExactly(SecurityLevel.ENCRYPTED, SecurityLevel.AUTHENTICATED);
    }

    @Test
    void aSecondRefusalGoesToTheCaller() {
        att.security.canAuthenticate = true;
        var read = client.withAuth(AuthRequirement.NO_MITM).read(3);
        rig.answer("0A 03 00", "01 0A 03 00 05");
        rig.answer("0A 03 00", "01 0A 03 00 0F");
        assertThat(status(read)).isEqualTo(GattStatus.INSUFFICIENT_ENCRYPTION);
    }

    @ParameterizedTest
    @CsvSource({"false, 1", "true, 2"})
    void theRefusalStandsIfTheLinkCannotBeRaisedAndPairingIsTriedOnlyOnce(boolean agentCan, int raises) {
        att.security.canAuthenticate = agentCan;
        att.security.reachable = SecurityLevel.ENCRYPTED;
        for (int i = 0; i < 2; i++) {
            var read = client.withAuth(AuthRequirement.NO_MITM).read(3);
            rig.answer("0A 03 00", "01 0A 03 00 05");
            assertThat(status(read)).isEqualTo(GattStatus.INSUFFICIENT_AUTHENTICATION);
        }
        assertThat(att.security.raised).hasSize(raises);
    }

    @Test
    void aLongWriteThatIsRefusedAtItsEndIsRepeatedWhole() {
        att.security.canAuthenticate = true;
        var write = client.withAuth(AuthRequirement.NO_MITM).write(3, 1, bytes("07"));
        for (String answer : List.of("01 18 03 00 05", "19")) {
            rig.answer("16 03 00 01 00 07", "17 03 00 01 00 07");
            rig.answer("18 01", answer);
        }
        assertThat(write).isCompleted();
    }

    @Test
    void aReliableWriteIsNotExecutedAgainOnAnEmptiedQueue() {
        att.security.canAuthenticate = true;
        ReliableWrite write = client.withAuth(AuthRequirement.NO_MITM).beginReliableWrite();
        write.prepare(3, bytes("07"));
        var executed = write.execute();
        rig.answer("16 03 00 00 00 07", "17 03 00 00 00 07");
        rig.answer("18 01", "01 18 03 00 05");
        assertThat(status(executed)).isEqualTo(GattStatus.INSUFFICIENT_AUTHENTICATION);
    }
}

package dev.airocbridge.gatt.client;

import static dev.airocbridge.gatt.client.ClientRig.bytes;
import static dev.airocbridge.gatt.client.ClientRig.counting;
import static dev.airocbridge.gatt.client.ClientRig.failure;
import static dev.airocbridge.gatt.client.ClientRig.status;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.GattStatus;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityLevel;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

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
}

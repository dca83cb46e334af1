package dev.airocbridge.security.internal.smp;

import static dev.airocbridge.security.AuthRequirement.MITM;
import static dev.airocbridge.security.AuthRequirement.SIGNED_MITM;
import static dev.airocbridge.security.AuthRequirement.SIGNED_NO_MITM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Bond.LeKeys;
import dev.airocbridge.security.Bond.SigningKey;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.LinkSecurity.Signature;
import dev.airocbridge.security.internal.smp.SmpRig.End;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class SignerTest {
    private static final Key CSRK = Key.fromWire(Bytes.parseHex("50 5E 42 DF 96 91 EC 72 D3 1F CD FB EB 64 1B 61"));
    private static final byte[] WRITE = Bytes.parseHex("D2 12 00 13 37");
    private static final byte[] SIGNED = Bytes.parseHex("D2 12 00 13 37 01 00 00 00 F1 87 1E 93 3C 90 0F F2");

    private final SmpRig rig = new SmpRig();
    private final End client = rig.central;
    private final End server = rig.peripheral;

    @Test
    void bluezsSampleIsSignedAndAccepted() {
        connectWithCounter(1);
        assertThat(client.security.sign(WRITE).await()).isEqualTo(SIGNED);
        assertThat(server.security.verify(SIGNED).await()).isEqualTo(Signature.UNAUTHENTICATED);
        assertThat(client.bond().le().localCsrk().counter()).isEqualTo(2);
        assertThat(server.bond().le().peerCsrk().counter()).isEqualTo(2);
    }

    @Test
    void aReplayIsDroppedAtOnceAndAfterARestart() {
        connectWithCounter(1);
        Pending<Signature> first = server.security.verify(SIGNED);
        assertThat(server.security.verify(SIGNED).await()).isEqualTo(Signature.INVALID);
        assertThat(first.await()).isEqualTo(Signature.UNAUTHENTICATED);
        rig.connect();
        assertThat(server.security.verify(SIGNED).await()).isEqualTo(Signature.INVALID);
    }

    @Test
    void anyChangeOrCutIsDroppedAndMovesNoCounter() {
        connectWithCounter(1);
        for (int at = 0; at < SIGNED.length; at++) {
            byte[] changed = SIGNED.clone();
            changed[at] ^= 2;
            assertThat(server.security.verify(changed).await()).isEqualTo(Signature.INVALID);
            assertThat(server.security.verify(Arrays.copyOf(SIGNED, at)).await())
                    .isEqualTo(Signature.INVALID);
        }
        assertThat(server.bond().le().peerCsrk().counter()).isZero();
    }

    @Test
    void theLastCounterIsUsedOnceAndNeverWraps() {
        connectWithCounter(0xFFFF_FFFFL);
        byte[] last = client.security.sign(WRITE).await();
        assertThat(server.security.verify(last).await()).isEqualTo(Signature.UNAUTHENTICATED);
        assertThat(server.security.verify(SIGNED).await()).isEqualTo(Signature.INVALID);
        assertThat(client.security.shouldSign(SIGNED_NO_MITM)).isFalse();
        assertThatThrownBy(() -> client.security.sign(WRITE).await()).hasMessageContaining("no key to sign with");
    }

    @Test
    void onlyAStrongEnoughKeySignsAndOnlyOnAPlainLink() {
        rig.connect();
        assertThat(client.security.shouldSign(SIGNED_NO_MITM)).isFalse();
        rig.bonded();
        assertThat(client.security.shouldSign(SIGNED_NO_MITM)).isTrue();
        assertThat(client.security.shouldSign(SIGNED_MITM)).isFalse();
        assertThat(client.security.shouldSign(MITM)).isFalse();
        rig.encrypt();
        assertThat(client.security.shouldSign(SIGNED_NO_MITM)).isFalse();
    }

    private void connectWithCounter(long counter) {
        LeKeys none = new LeKeys(SecurityLevel.ENCRYPTED, null, null, null, null, null);
        client.store.save(Bond.between(client.identity, server.identity)
                .withLe(none.withLocalCsrk(new SigningKey(CSRK, counter))));
        server.store.save(
                Bond.between(server.identity, client.identity).withLe(none.withPeerCsrk(new SigningKey(CSRK, 0))));
        rig.connect();
    }
}

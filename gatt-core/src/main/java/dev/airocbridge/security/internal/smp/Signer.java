package dev.airocbridge.security.internal.smp;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Bond.LeKeys;
import dev.airocbridge.security.Bond.SigningKey;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.crypto.Toolbox;
import dev.airocbridge.security.internal.link.LinkPeer;
import dev.airocbridge.security.internal.link.LinkSecurity;
import dev.airocbridge.security.internal.link.LinkSecurity.Signature;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Signs and checks data, Core Vol 3, Part H, 2.4.5. A counter is stored before its message is sent or acted on, so that
 * no crash lets it be used twice.
 */
final class Signer {
    private static final int MAC_LENGTH = 8;

    private final EventLoop loop;
    private final LinkPeer peer;

    Signer(EventLoop loop, LinkPeer peer) {
        this.loop = loop;
        this.peer = peer;
    }

    boolean canSign(SecurityLevel required) {
        return signingKey(required).isPresent();
    }

    Pending<byte[]> sign(byte[] message) {
        SigningKey csrk = signingKey(SecurityLevel.ENCRYPTED).orElse(null);
        if (csrk == null) {
            return loop.failed(noKey());
        }
        byte[] counted =
                new ByteWriter().bytes(message).i32((int) csrk.counter()).toArray();
        byte[] signed = new ByteWriter()
                .bytes(counted)
                .bytes(Toolbox.signature(csrk.key().toWire(), counted))
                .toArray();
        return spend(csrk, csrk.counter(), LeKeys::localCsrk, LeKeys::withLocalCsrk)
                .map(stored -> {
                    if (!stored) {
                        throw noKey();
                    }
                    return signed;
                });
    }

    Pending<Signature> verify(byte[] signed) {
        LeKeys keys = peer.keys().orElse(null);
        SigningKey csrk = keys == null ? null : keys.peerCsrk();
        if (keys == null || csrk == null || signed.length < LinkSecurity.SIGNATURE_LENGTH) {
            return loop.completed(Signature.INVALID);
        }
        int macAt = signed.length - MAC_LENGTH;
        long counter = Integer.toUnsignedLong(Bytes.i32(signed, macAt - Integer.BYTES));
        byte[] expected = Toolbox.signature(csrk.key().toWire(), Arrays.copyOf(signed, macAt));
        if (counter < csrk.counter()
                || !MessageDigest.isEqual(expected, Arrays.copyOfRange(signed, macAt, signed.length))) {
            return loop.completed(Signature.INVALID);
        }
        Signature good = keys.level().authenticated() ? Signature.AUTHENTICATED : Signature.UNAUTHENTICATED;
        return spend(csrk, counter, LeKeys::peerCsrk, LeKeys::withPeerCsrk)
                .map(stored -> stored ? good : Signature.INVALID);
    }

    private Optional<SigningKey> signingKey(SecurityLevel required) {
        return peer.keys()
                .filter(keys -> keys.level().satisfies(required))
                .map(LeKeys::localCsrk)
                .filter(csrk -> csrk.counter() < SigningKey.EXHAUSTED);
    }

    /** Moves a stored counter past the one used. It never moves back, nor touches a key that has replaced this one. */
    private Pending<Boolean> spend(
            SigningKey csrk,
            long used,
            Function<LeKeys, @Nullable SigningKey> get,
            BiFunction<LeKeys, SigningKey, LeKeys> set) {
        return peer.edit((Bond bond) -> {
            LeKeys keys = bond.le();
            SigningKey stored = keys == null ? null : get.apply(keys);
            if (keys == null || stored == null || !stored.key().equals(csrk.key()) || stored.counter() > used) {
                return bond;
            }
            return bond.withLe(set.apply(keys, new SigningKey(csrk.key(), used + 1)));
        });
    }

    private BluetoothException noKey() {
        return new BluetoothException("there is no key to sign with for " + peer.identity() + "; pair first");
    }
}

package dev.airocbridge.security.internal.smp;

import static dev.airocbridge.security.SecurityFailure.CONFIRM_VALUE_FAILED;
import static dev.airocbridge.security.SecurityFailure.DHKEY_CHECK_FAILED;
import static dev.airocbridge.security.SecurityFailure.OOB_NOT_AVAILABLE;
import static dev.airocbridge.security.internal.smp.SmpOpcode.PAIRING_CONFIRM;
import static dev.airocbridge.security.internal.smp.SmpOpcode.PAIRING_DHKEY_CHECK;
import static dev.airocbridge.security.internal.smp.SmpOpcode.PAIRING_PUBLIC_KEY;
import static dev.airocbridge.security.internal.smp.SmpOpcode.PAIRING_RANDOM;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.OobData;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.internal.crypto.P256;
import dev.airocbridge.security.internal.crypto.Toolbox;
import dev.airocbridge.security.internal.link.SecurityContext;
import java.util.Arrays;
import java.util.function.Consumer;

/** Phase 2 of Secure Connections pairing, Core Vol 3, Part H, 2.3.5.6. It yields the long-term key. */
final class SecureConnectionsPairing {
    private static final byte[] DEBUG_KEY_X =
            Toolbox.number("20b003d2f297be2c5e2c83a7e9f9a5b9eff49111acf4fddbcc0301480e359de6");
    private static final int PASSKEY_BITS = 20;

    private final SecurityContext context;
    private final PairingChannel exchange;
    private final AgreedFeatures terms;
    private final AgentDialog user;
    private final Consumer<byte[]> onKey;

    private byte[] ourX = {};
    private byte[] theirX = {};
    private byte[] dhKey = {};
    private byte[] ourNonce = {};
    private byte[] theirNonce = {};
    // The specification's ra and rb: zero, the passkey, or the random values that went out of band.
    private byte[] ourR = new byte[16];
    private byte[] theirR = new byte[16];

    SecureConnectionsPairing(
            SecurityContext context,
            PairingChannel exchange,
            AgreedFeatures terms,
            AgentDialog user,
            Consumer<byte[]> onKey) {
        this.context = context;
        this.exchange = exchange;
        this.terms = terms;
        this.user = user;
        this.onKey = onKey;
    }

    void start() {
        if (terms.theirs().oob()) {
            SecurityContext.OobSecret secret = context.oobSecret()
                    .orElseThrow(() -> new PairingException(
                            OOB_NOT_AVAILABLE, "the peer claims out-of-band data of ours, but none is valid"));
            ourR = secret.random().toWire();
            exchangePublicKeys(secret.keys());
        } else {
            exchange.after(context.newKeyPair(), this::exchangePublicKeys);
        }
    }

    private void exchangePublicKeys(P256 keys) {
        ourX = keys.x();
        if (terms.weInitiate()) {
            exchange.send(PAIRING_PUBLIC_KEY, keys.publicKey());
        }
        exchange.expect(PAIRING_PUBLIC_KEY, theirKey -> {
            theirX = Arrays.copyOf(theirKey, 32);
            // Only X enters the confirm values, so a key with the other Y is the same key to them.
            if (Arrays.equals(theirX, ourX)) {
                throw new PairingException(DHKEY_CHECK_FAILED, "the peer reflected our public key");
            }
            if (Arrays.equals(theirX, DEBUG_KEY_X) && !context.options().acceptDebugKey()) {
                throw new PairingException(
                        SecurityFailure.INVALID_PARAMETERS, "the peer uses the debug key, which anyone can decrypt");
            }
            exchange.after(context.compute(() -> keys.agree(theirKey)), shared -> {
                dhKey = shared;
                if (!terms.weInitiate()) {
                    exchange.send(PAIRING_PUBLIC_KEY, keys.publicKey());
                }
                authenticate();
            });
        });
    }

    private void authenticate() {
        ourNonce = context.randomBytes(16);
        switch (terms.method()) {
            case JUST_WORKS -> commitOnce(this::checkDhKey);
            case NUMERIC_COMPARISON -> commitOnce(() -> user.compare(number(), this::checkDhKey));
            case OUT_OF_BAND -> outOfBand();
            default ->
                user.passkey(terms, passkey -> {
                    ourR = Toolbox.widen(passkey);
                    theirR = ourR;
                    passkeyRound(passkey, 0);
                });
        }
    }

    /** Only the responder commits to its nonce (2.3.5.6.2). */
    private void commitOnce(Runnable next) {
        if (terms.weInitiate()) {
            exchange.expect(PAIRING_CONFIRM, confirm -> swapNonces(() -> verifyConfirm(confirm, 0), next));
        } else {
            exchange.send(PAIRING_CONFIRM, Toolbox.f4(ourX, theirX, ourNonce, 0));
            swapNonces(() -> {}, next);
        }
    }

    /** Both sides commit to one bit of the passkey, and then reveal it (2.3.5.6.3). */
    private void passkeyRound(int passkey, int bit) {
        if (bit == PASSKEY_BITS) {
            checkDhKey();
            return;
        }
        int z = 0x80 | (passkey >> bit & 1);
        ourNonce = context.randomBytes(16);
        swap(
                PAIRING_CONFIRM,
                Toolbox.f4(ourX, theirX, ourNonce, z),
                confirm -> {},
                confirm -> swapNonces(() -> verifyConfirm(confirm, z), () -> passkeyRound(passkey, bit + 1)));
    }

    /** 2.3.5.6.4. Data that went one way only is enough. */
    private void outOfBand() {
        if (terms.ours().oob()) {
            OobData data = user.oobData().orElseThrow(() -> new PairingException(OOB_NOT_AVAILABLE));
            theirR = data.random().toWire();
            PairingChannel.verify(
                    Toolbox.f4(theirX, theirX, theirR, 0), data.confirm().toWire(), CONFIRM_VALUE_FAILED);
        }
        swapNonces(() -> {}, this::checkDhKey);
    }

    /** 2.3.5.6.5. */
    private void checkDhKey() {
        boolean first = terms.weInitiate();
        Address us = first ? terms.initiator() : terms.responder();
        Address them = first ? terms.responder() : terms.initiator();
        byte[] macKey = derive(0);
        byte[] ours =
                Toolbox.f6(macKey, ourNonce, theirNonce, theirR, terms.ours().ioCap(), us, them);
        byte[] theirs =
                Toolbox.f6(macKey, theirNonce, ourNonce, ourR, terms.theirs().ioCap(), them, us);
        swap(
                PAIRING_DHKEY_CHECK,
                ours,
                check -> PairingChannel.verify(theirs, check, DHKEY_CHECK_FAILED),
                check -> onKey.accept(derive(1)));
    }

    private byte[] derive(int counter) {
        return terms.weInitiate()
                ? Toolbox.f5(counter, dhKey, ourNonce, theirNonce, terms.initiator(), terms.responder())
                : Toolbox.f5(counter, dhKey, theirNonce, ourNonce, terms.initiator(), terms.responder());
    }

    private int number() {
        return terms.weInitiate()
                ? Toolbox.g2(ourX, theirX, ourNonce, theirNonce)
                : Toolbox.g2(theirX, ourX, theirNonce, ourNonce);
    }

    private void verifyConfirm(byte[] confirm, int z) {
        PairingChannel.verify(Toolbox.f4(theirX, ourX, theirNonce, z), confirm, CONFIRM_VALUE_FAILED);
    }

    private void swapNonces(Runnable check, Runnable next) {
        swap(
                PAIRING_RANDOM,
                ourNonce,
                nonce -> {
                    theirNonce = nonce;
                    check.run();
                },
                nonce -> next.run());
    }

    /** The initiator sends first. The responder checks what it got before it gives anything away. */
    private void swap(SmpOpcode opcode, byte[] ours, Consumer<byte[]> check, Consumer<byte[]> next) {
        if (terms.weInitiate()) {
            exchange.send(opcode, ours);
        }
        exchange.expect(opcode, theirs -> {
            check.accept(theirs);
            if (!terms.weInitiate()) {
                exchange.send(opcode, ours);
            }
            next.accept(theirs);
        });
    }
}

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
    private final PairingChannel channel;
    private final AgreedFeatures agreed;
    private final AgentDialog dialog;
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
            PairingChannel channel,
            AgreedFeatures agreed,
            AgentDialog dialog,
            Consumer<byte[]> onKey) {
        this.context = context;
        this.channel = channel;
        this.agreed = agreed;
        this.dialog = dialog;
        this.onKey = onKey;
    }

    void start() {
        if (agreed.theirs().oob()) {
            SecurityContext.OobSecret secret = context.oobSecret()
                    .orElseThrow(() -> new PairingException(
                            OOB_NOT_AVAILABLE, "the peer claims out-of-band data of ours, but none is valid"));
            ourR = secret.random().toWire();
            exchangePublicKeys(secret.keys());
        } else {
            channel.after(context.newKeyPair(), this::exchangePublicKeys);
        }
    }

    private void exchangePublicKeys(P256 keys) {
        ourX = keys.x();
        if (agreed.weInitiate()) {
            channel.send(PAIRING_PUBLIC_KEY, keys.publicKey());
        }
        channel.expect(PAIRING_PUBLIC_KEY, theirKey -> {
            theirX = Arrays.copyOf(theirKey, 32);
            // Only X enters the confirm values, so our key with the other Y would serve an attacker just as well.
            if (Arrays.equals(theirX, ourX)) {
                throw new PairingException(DHKEY_CHECK_FAILED, "the peer reflected our public key");
            }
            if (Arrays.equals(theirX, DEBUG_KEY_X) && !context.options().acceptDebugKey()) {
                throw new PairingException(
                        SecurityFailure.INVALID_PARAMETERS, "the peer uses the debug key, which anyone can decrypt");
            }
            channel.after(context.compute(() -> keys.agree(theirKey)), shared -> {
                dhKey = shared;
                if (!agreed.weInitiate()) {
                    channel.send(PAIRING_PUBLIC_KEY, keys.publicKey());
                }
                authenticate();
            });
        });
    }

    private void authenticate() {
        ourNonce = context.randomBytes(16);
        switch (agreed.method()) {
            case JUST_WORKS -> commitOnce(this::checkDhKey);
            case NUMERIC_COMPARISON -> commitOnce(() -> dialog.compare(number(), this::checkDhKey));
            case OUT_OF_BAND -> outOfBand();
            default ->
                dialog.passkey(agreed, passkey -> {
                    ourR = Toolbox.widen(passkey);
                    theirR = ourR;
                    passkeyRound(passkey, 0);
                });
        }
    }

    /** Only the responder commits to its nonce (2.3.5.6.2). */
    private void commitOnce(Runnable next) {
        if (agreed.weInitiate()) {
            channel.expect(PAIRING_CONFIRM, confirm -> swapNonces(() -> verifyConfirm(confirm, 0), next));
        } else {
            channel.send(PAIRING_CONFIRM, Toolbox.f4(ourX, theirX, ourNonce, 0));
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

    /** Out-of-band authentication (2.3.5.6.4). Data that went one way only is enough. */
    private void outOfBand() {
        if (agreed.ours().oob()) {
            OobData data = dialog.oobData().orElseThrow(() -> new PairingException(OOB_NOT_AVAILABLE));
            theirR = data.random().toWire();
            PairingChannel.verify(
                    Toolbox.f4(theirX, theirX, theirR, 0), data.confirm().toWire(), CONFIRM_VALUE_FAILED);
        }
        swapNonces(() -> {}, this::checkDhKey);
    }

    /** Exchanges and verifies the DHKey checks, then yields the LTK (2.3.5.6.5). */
    private void checkDhKey() {
        boolean first = agreed.weInitiate();
        Address us = first ? agreed.initiator() : agreed.responder();
        Address them = first ? agreed.responder() : agreed.initiator();
        byte[] macKey = derive(0);
        byte[] ours =
                Toolbox.f6(macKey, ourNonce, theirNonce, theirR, agreed.ours().ioCap(), us, them);
        byte[] theirs =
                Toolbox.f6(macKey, theirNonce, ourNonce, ourR, agreed.theirs().ioCap(), them, us);
        swap(
                PAIRING_DHKEY_CHECK,
                ours,
                check -> PairingChannel.verify(theirs, check, DHKEY_CHECK_FAILED),
                check -> onKey.accept(derive(1)));
    }

    private byte[] derive(int counter) {
        return agreed.weInitiate()
                ? Toolbox.f5(counter, dhKey, ourNonce, theirNonce, agreed.initiator(), agreed.responder())
                : Toolbox.f5(counter, dhKey, theirNonce, ourNonce, agreed.initiator(), agreed.responder());
    }

    private int number() {
        return agreed.weInitiate()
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
        if (agreed.weInitiate()) {
            channel.send(opcode, ours);
        }
        channel.expect(opcode, theirs -> {
            check.accept(theirs);
            if (!agreed.weInitiate()) {
                channel.send(opcode, ours);
            }
            next.accept(theirs);
        });
    }
}

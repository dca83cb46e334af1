package dev.airocbridge.security.internal.smp;

import static dev.airocbridge.security.SecurityFailure.CONFIRM_VALUE_FAILED;
import static dev.airocbridge.security.internal.smp.SmpOpcode.PAIRING_CONFIRM;
import static dev.airocbridge.security.internal.smp.SmpOpcode.PAIRING_RANDOM;

import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.internal.crypto.Toolbox;
import dev.airocbridge.security.internal.link.SecurityContext;
import java.util.Arrays;
import java.util.function.Consumer;

/** Phase 2 of legacy pairing, Core Vol 3, Part H, 2.3.5.5. It yields the short-term key. */
final class LegacyPairing {
    private final PairingChannel channel;
    private final AgreedFeatures agreed;
    private final Consumer<byte[]> onKey;
    private final byte[] ourRandom;

    LegacyPairing(SecurityContext context, PairingChannel channel, AgreedFeatures agreed, Consumer<byte[]> onKey) {
        this.channel = channel;
        this.agreed = agreed;
        this.onKey = onKey;
        this.ourRandom = context.randomBytes(16);
    }

    void start(AgentDialog dialog) {
        Consumer<byte[]> withTk = agreed.weInitiate() ? this::initiate : this::respond;
        switch (agreed.method()) {
            case JUST_WORKS -> withTk.accept(Toolbox.widen(0));
            case OUT_OF_BAND ->
                withTk.accept(dialog.legacyOobKey()
                        .orElseThrow(() -> new PairingException(SecurityFailure.OOB_NOT_AVAILABLE))
                        .toWire());
            default -> dialog.passkey(agreed, passkey -> withTk.accept(Toolbox.widen(passkey)));
        }
    }

    private void initiate(byte[] tk) {
        byte[] ours = confirm(tk, ourRandom);
        channel.send(PAIRING_CONFIRM, ours);
        channel.expect(PAIRING_CONFIRM, theirs -> {
            // A peer that echoed both of our values would pass without knowing the passkey.
            if (Arrays.equals(ours, theirs)) {
                throw new PairingException(CONFIRM_VALUE_FAILED, "the peer reflected our confirm value");
            }
            channel.send(PAIRING_RANDOM, ourRandom);
            channel.expect(PAIRING_RANDOM, theirRandom -> {
                PairingChannel.verify(confirm(tk, theirRandom), theirs, CONFIRM_VALUE_FAILED);
                onKey.accept(Toolbox.s1(tk, theirRandom, ourRandom));
            });
        });
    }

    private void respond(byte[] tk) {
        channel.expect(PAIRING_CONFIRM, theirs -> {
            channel.send(PAIRING_CONFIRM, confirm(tk, ourRandom));
            channel.expect(PAIRING_RANDOM, theirRandom -> {
                PairingChannel.verify(confirm(tk, theirRandom), theirs, CONFIRM_VALUE_FAILED);
                channel.send(PAIRING_RANDOM, ourRandom);
                onKey.accept(Toolbox.s1(tk, ourRandom, theirRandom));
            });
        });
    }

    private byte[] confirm(byte[] tk, byte[] random) {
        byte[] request = SmpOpcode.PAIRING_REQUEST.pdu(agreed.request().toBytes());
        byte[] response = SmpOpcode.PAIRING_RESPONSE.pdu(agreed.response().toBytes());
        return Toolbox.c1(tk, random, request, response, agreed.initiator(), agreed.responder());
    }
}

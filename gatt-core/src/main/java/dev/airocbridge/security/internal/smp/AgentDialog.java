package dev.airocbridge.security.internal.smp;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.OobData;
import dev.airocbridge.security.PairingAgent;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.internal.link.SecurityContext;
import java.util.Optional;
import java.util.function.IntConsumer;

/** The questions that one pairing puts to the {@link PairingAgent}. A refusal ends the pairing with the matching reason. */
final class AgentDialog {
    private static final int PASSKEYS = 1_000_000;

    private final SecurityContext context;
    private final PairingAgent agent;
    private final PairingChannel channel;
    private final Address peer;
    private final Optional<OobData> oobData;
    private final Optional<Key> legacyOobKey;

    AgentDialog(SecurityContext context, PairingChannel channel, Address peer) {
        this.context = context;
        this.agent = context.options().agent();
        this.channel = channel;
        this.peer = peer;
        this.oobData = agent.oobData(peer);
        this.legacyOobKey = agent.legacyOobKey(peer);
    }

    Optional<OobData> oobData() {
        return oobData;
    }

    Optional<Key> legacyOobKey() {
        return legacyOobKey;
    }

    void consent(Runnable next) {
        channel.ask(agent.accept(peer), accepted -> {
            if (!accepted) {
                throw new PairingException(SecurityFailure.PAIRING_NOT_SUPPORTED, "the pairing was declined here");
            }
            next.run();
        });
    }

    /** Shows a passkey or asks for one, as the method has it for our role. */
    void passkey(AgreedFeatures agreed, IntConsumer next) {
        PairingMethod weShow =
                agreed.weInitiate() ? PairingMethod.INITIATOR_SHOWS_PASSKEY : PairingMethod.RESPONDER_SHOWS_PASSKEY;
        if (agreed.method() == weShow) {
            int passkey = valid(
                    agent.fixedPasskey(peer).orElseGet(() -> context.random().nextInt(PASSKEYS)));
            agent.showPasskey(peer, passkey);
            next.accept(passkey);
        } else {
            channel.ask(
                    agent.askPasskey(peer),
                    typed -> next.accept(valid(
                            typed.orElseThrow(() -> new PairingException(SecurityFailure.PASSKEY_ENTRY_FAILED)))));
        }
    }

    void compare(int number, Runnable next) {
        channel.ask(agent.compare(peer, number), same -> {
            if (!same) {
                throw new PairingException(SecurityFailure.NUMERIC_COMPARISON_FAILED);
            }
            next.run();
        });
    }

    private static int valid(int passkey) {
        if (passkey < 0 || passkey >= PASSKEYS) {
            throw new PairingException(SecurityFailure.PASSKEY_ENTRY_FAILED, "a passkey is from 0 to 999999");
        }
        return passkey;
    }
}

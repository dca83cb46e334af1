package dev.airocbridge.security.internal.smp;

import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.AbstractLinkSecurity;
import dev.airocbridge.security.internal.link.SecurityContext;
import dev.airocbridge.security.internal.link.SecurityDemand;
import dev.airocbridge.security.internal.link.SecurityDemand.Origin;
import java.util.function.Supplier;

/** The security of one LE link. */
final class LeSecurity extends AbstractLinkSecurity {
    /** Bounds what a peer can send while the store is being read. */
    private static final int MAX_HELD = 1024;

    private final LeEncryption encryption;
    private final Smp smp;
    private final Signer signer;

    LeSecurity(SecurityContext context, SmpLink link) {
        super(context, link.peerAddress());
        this.encryption = new LeEncryption(loop, link, peer, this::fireChange);
        this.smp = new Smp(context, link, encryption, peer);
        this.signer = new Signer(loop, peer);
    }

    @Override
    public SecurityLevel level() {
        return encryption.level();
    }

    @Override
    public boolean hasKey() {
        return encryption.hasKey();
    }

    @Override
    public boolean isBonded() {
        return encryption.isBonded();
    }

    @Override
    public Pending<SecurityLevel> raise(SecurityLevel required) {
        if (!required.encrypted() || (level().satisfies(required) && !smp.isPairing())) {
            return loop.completed(level());
        }
        return demand(Origin.RAISE, required);
    }

    @Override
    public boolean shouldSign(AuthRequirement requirement) {
        return requirement.isSigned() && !level().encrypted() && signer.canSign(requirement.level());
    }

    @Override
    public Pending<byte[]> sign(byte[] unsignedPdu) {
        return onceLoaded(() -> signer.sign(unsignedPdu));
    }

    @Override
    public Pending<Signature> verify(byte[] signedPdu) {
        return held() < MAX_HELD ? onceLoaded(() -> signer.verify(signedPdu)) : loop.completed(Signature.INVALID);
    }

    @Override
    public SecurityLevel peerSigningLevel() {
        return peer.keys()
                .filter(keys -> keys.peerCsrk() != null)
                .map(Bond.LeKeys::level)
                .orElse(SecurityLevel.NONE);
    }

    /** Handles an SMP command. The array is kept. */
    void receive(byte[] pdu) {
        if (held() < MAX_HELD) {
            inOrder(() -> smp.receive(pdu));
        }
    }

    void keyRequested(int ediv, long rand) {
        inOrder(() -> encryption.keyRequested(ediv, rand));
    }

    void encryptionChanged(int status, boolean enabled) {
        inOrder(() -> {
            encryption.changed(status, enabled);
            smp.encryptionChanged();
        });
    }

    void linkEnded(Disconnection how) {
        inOrder(() -> smp.linkEnded(how));
    }

    @Override
    protected void meet(SecurityDemand demand) {
        smp.demand(demand);
    }

    private <T> Pending<T> onceLoaded(Supplier<Pending<T>> work) {
        Pending<T> result = loop.newPending();
        inOrder(() -> EventLoop.forward(work.get(), result));
        return result;
    }
}

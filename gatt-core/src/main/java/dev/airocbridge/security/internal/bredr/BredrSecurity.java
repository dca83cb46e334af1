package dev.airocbridge.security.internal.bredr;

import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.AbstractLinkSecurity;
import dev.airocbridge.security.internal.link.SecurityContext;
import dev.airocbridge.security.internal.link.SecurityDemand;
import dev.airocbridge.security.internal.link.SecurityDemand.Origin;

/** The security of one BR/EDR link. */
public final class BredrSecurity extends AbstractLinkSecurity {

    private final BredrAuthentication authentication;

    private SecurityLevel announcedLevel = SecurityLevel.NONE;
    private boolean announcedBonded;

    public BredrSecurity(SecurityContext context, Link link) {
        super(context, link.peerAddress());
        this.authentication = new BredrAuthentication(context, link, peer, this::announce);
        link.onEvent(event -> inOrder(() -> authentication.onEvent(event)));
        link.onClose(how -> inOrder(() -> authentication.onLinkEnded(how)));
    }

    /** Encrypts the link for a channel that the peer wants. Any pairing that this needs counts as started by the peer. */
    public Pending<SecurityLevel> admit() {
        return demand(Origin.PEER, SecurityLevel.ENCRYPTED);
    }

    @Override
    public SecurityLevel level() {
        return authentication.level();
    }

    @Override
    public boolean hasKey() {
        return authentication.bond().key().isPresent();
    }

    @Override
    public boolean isBonded() {
        return authentication.bond().isProved();
    }

    @Override
    public Pending<SecurityLevel> raise(SecurityLevel required) {
        return required.encrypted() ? demand(Origin.RAISE, required) : loop.completed(level());
    }

    @Override
    public boolean shouldSign(AuthRequirement requirement) {
        return false;
    }

    @Override
    public Pending<byte[]> sign(byte[] unsignedPdu) {
        return loop.failed(new PairingException(SecurityFailure.COMMAND_NOT_SUPPORTED, "BR/EDR has no signed writes"));
    }

    @Override
    public Pending<Signature> verify(byte[] signedPdu) {
        return loop.completed(Signature.INVALID);
    }

    @Override
    public SecurityLevel peerSigningLevel() {
        return SecurityLevel.NONE;
    }

    @Override
    protected void meet(SecurityDemand demand) {
        authentication.demand(demand);
    }

    private void announce() {
        if (!announcedLevel.equals(level()) || announcedBonded != isBonded()) {
            announcedLevel = level();
            announcedBonded = isBonded();
            fireChange();
        }
    }
}

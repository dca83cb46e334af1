package dev.airocbridge.security.internal.smp;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Bond.LeKeys;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.LinkPeer;
import dev.airocbridge.security.internal.link.SecurityContext;
import dev.airocbridge.security.internal.link.SecurityDemand.Origin;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether one LE pairing may replace a stored bond. Anyone can use a bonded peer's address, so the address alone
 * is never enough. docs/security.md lists the cases.
 */
final class BondProtection {
    private final SecurityContext context;
    private final SmpLink link;
    private final LinkPeer peer;
    private final Origin origin;
    private final SecurityLevel required;
    private final boolean peerProvedBond;

    BondProtection(
            SecurityContext context,
            SmpLink link,
            LinkPeer peer,
            Origin origin,
            SecurityLevel required,
            boolean peerProvedBond) {
        this.context = context;
        this.link = link;
        this.peer = peer;
        this.origin = origin;
        this.required = required;
        this.peerProvedBond = peerProvedBond;
    }

    /** Throws unless keys of this level may take the place of whatever is stored for the identity. */
    void checkReplacement(Address identity, SecurityLevel level) {
        if (!mayReplace(identity, level)) {
            throw new PairingException(
                    SecurityFailure.BOND_EXISTS,
                    "pairing would replace the bond with " + identity + "; forget it first, or allow its replacement");
        }
    }

    /**
     * Whether a pairing that may not replace the bond can go on without bonding. That is so if the bond has no key for
     * our role, since the peer can then neither prove that it owns the bond, nor encrypt in any other way.
     */
    boolean allowsOnlyWithoutBonding(SecurityLevel level) {
        LeKeys old = stored(peer.identity());
        return old != null
                && lacksKeyForRole(old)
                && level.satisfies(old.level())
                && !mayReplace(peer.identity(), level);
    }

    private boolean mayReplace(Address identity, SecurityLevel level) {
        LeKeys old = stored(identity);
        if (old == null || context.options().replaceBonds()) {
            return true;
        }
        boolean samePeer = identity.equals(peer.identity());
        // A peer that was reset has a new IRK, so its old bond is found only when it names its identity.
        if (origin == Origin.PAIR && (samePeer || link.peerAddress().isResolvablePrivate())) {
            return true;
        }
        // The user was asked about the peer on this link, and not about one whose identity it names afterwards.
        if (!samePeer || !level.satisfies(old.level())) {
            return false;
        }
        // A user took part, which is more than the old bond can claim. Linux does not use the weak key first.
        if (level.authenticated() && !old.level().authenticated()) {
            return true;
        }
        // Asking for security is no consent to a new pairing, unless the bond cannot give that security.
        boolean needed = origin == Origin.RAISE
                && (lacksKeyForRole(old)
                        || (level.authenticated() && !old.level().satisfies(required)));
        return peerProvedBond || needed;
    }

    private boolean lacksKeyForRole(LeKeys keys) {
        return LeEncryption.keyForRole(keys, link) == null;
    }

    private @Nullable LeKeys stored(Address identity) {
        return context.bonds().get(identity).map(Bond::le).orElse(null);
    }
}

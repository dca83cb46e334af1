package dev.airocbridge.security.internal.bredr;

import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Bond.LinkKey;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.security.internal.bonds.LinkKeys;
import dev.airocbridge.security.internal.link.LinkPeer;
import dev.airocbridge.security.internal.link.SecurityContext;
import dev.airocbridge.security.internal.link.SecurityDemand.Origin;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The BR/EDR part of one peer's bond, and the rules for making and replacing it. */
final class LinkKeyBond {
    private final SecurityContext context;
    private final SecurityOptions options;
    private final LinkPeer peer;
    private final BredrEncryption encryption;

    LinkKeyBond(SecurityContext context, LinkPeer peer, BredrEncryption encryption) {
        this.context = context;
        this.options = context.options();
        this.peer = peer;
        this.encryption = encryption;
    }

    /** The stored key, unless it is weaker than the host allows. Any thread. */
    Optional<LinkKey> key() {
        return peer.bond()
                .map(Bond::linkKey)
                .filter(key -> LinkKeys.strength(key).satisfies(options.minimum()));
    }

    /** Whether the stored key encrypts the link. Any thread. */
    boolean isProved() {
        return key().filter(key -> key.equals(encryption.inForce())).isPresent();
    }

    /** Why a pairing must not begin, if so. A peer that pairs when we have just offered the key has lost it. */
    @Nullable
    PairingException objection(Origin origin, boolean keyOffered) {
        if (origin == Origin.PEER && !options.pairable()) {
            return new PairingException(SecurityFailure.PAIRING_NOT_SUPPORTED);
        }
        if (origin == Origin.PEER && context.attempts().mustWait(peer.identity())) {
            return new PairingException(SecurityFailure.REPEATED_ATTEMPTS);
        }
        return key().filter(key -> key.level().authenticated()).isPresent()
                ? objectionToJustWorks(origin, keyOffered)
                : null;
    }

    /**
     * Why the pairing must be authenticated, if so: Just Works may not replace a key that the peer has not proved to
     * own.
     */
    @Nullable
    PairingException objectionToJustWorks(Origin origin, boolean keyOffered) {
        return isGuarded(origin) && !isProved()
                ? new PairingException(keyOffered ? SecurityFailure.BOND_LOST : SecurityFailure.BOND_EXISTS)
                : null;
    }

    /** The least level of a new key, so that the bond gets weaker only if the application allows that. */
    SecurityLevel floor(Origin origin) {
        return key().filter(key -> isGuarded(origin)).map(LinkKeys::strength).orElse(SecurityLevel.NONE);
    }

    private boolean isGuarded(Origin origin) {
        return origin != Origin.PAIR && !options.replaceBonds() && key().isPresent();
    }

    /** Stores a link key. A first one keeps the client state of an LE bond; one that takes a bond over clears it. */
    Pending<Boolean> store(LinkKey key) {
        boolean sameOwner = isProved() || peer.bond().map(Bond::linkKey).isEmpty();
        Bond empty = Bond.between(context.bonds().local(), peer.identity());
        return context.bonds().change(peer.identity(), old -> {
            Bond bond = old.orElse(empty).withLinkKey(key);
            return Optional.of(sameOwner ? bond : bond.withClientState(null));
        });
    }
}

package dev.airocbridge.security.internal.link;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Bond.LeKeys;
import dev.airocbridge.security.Bond.LongTermKey;
import dev.airocbridge.security.internal.bonds.Bonds;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Who is at the other end of a link, as far as its address tells, and the bond that goes with that. */
public final class LinkPeer {
    private final SecurityContext context;
    private final Bonds bonds;
    private final Address connectedAs;
    private volatile Address identity;

    LinkPeer(SecurityContext context, Address connectedAs) {
        this.context = context;
        this.bonds = context.bonds();
        this.connectedAs = connectedAs;
        this.identity = bonds.resolve(connectedAs);
    }

    public Address identity() {
        return identity;
    }

    /** Resolves the address again, once the store has been read. */
    void resolve() {
        identity = bonds.resolve(connectedAs);
    }

    public Optional<Bond> bond() {
        return bonds.get(identity);
    }

    /** The bond's LE keys, unless they are weaker than the host allows. */
    public Optional<LeKeys> keys() {
        return bond().map(Bond::le).filter(this::isStrongEnough);
    }

    /** If the peer's address has no LE keys, the usable bond whose legacy peripheral key has this EDIV and Rand. */
    public Optional<Bond> bondWithPeripheralKey(int ediv, long rand) {
        if ((ediv == 0 && rand == 0) || bond().map(Bond::le).isPresent()) {
            return Optional.empty();
        }
        return bonds.find(bond -> {
            LeKeys keys = bond.le();
            LongTermKey key = keys == null || !isStrongEnough(keys) ? null : keys.peripheralLtk();
            return key != null && key.ediv() == ediv && key.rand() == rand;
        });
    }

    /** The peer has proved that it owns this bond. */
    public void identifyAs(Bond bond) {
        identity = bond.peer();
    }

    private boolean isStrongEnough(LeKeys keys) {
        return keys.level().satisfies(context.options().minimum());
    }

    /** Stores new keys. What the server knew of the old bond's owner does not pass to the new one. */
    public Pending<Boolean> bond(Address newIdentity, LeKeys keys) {
        if (!newIdentity.equals(identity) && bond().map(Bond::le).isPresent()) {
            // The peer names another identity than last time. Its old IRK would go on resolving to the stale keys.
            bonds.change(
                    identity, old -> old.filter(bond -> bond.linkKey() != null).map(bond -> bond.withLe(null)));
        }
        identity = newIdentity;
        Bond empty = Bond.between(bonds.local(), newIdentity);
        return bonds.change(
                newIdentity, old -> Optional.of(old.orElse(empty).withLe(keys).withClientState(null)));
    }

    /** Edits the bond, unless it has been forgotten meanwhile. */
    public Pending<Boolean> edit(UnaryOperator<Bond> edit) {
        return bonds.change(identity, bond -> bond.map(edit));
    }
}

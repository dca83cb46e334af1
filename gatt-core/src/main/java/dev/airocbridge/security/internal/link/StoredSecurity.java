package dev.airocbridge.security.internal.link;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.SecurityRequest.Origin;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;

/**
 * What a link's security has to do with the bond store, on either transport. Another process may have changed the store
 * since the last connection, so whatever depends on a key waits, in order, until it has been read again.
 */
public abstract class StoredSecurity implements LinkSecurity {
    public final EventLoop loop;
    public final LinkPeer peer;

    private final SecurityContext context;
    private final Listeners<LinkSecurity> listeners;
    private final Queue<Runnable> held = new ArrayDeque<>();
    private boolean loaded;

    public StoredSecurity(SecurityContext context, Address peerAddress) {
        this.context = context;
        this.loop = context.loop();
        this.listeners = new Listeners<>(loop);
        this.peer = new LinkPeer(context, peerAddress);
        context.bonds().sync().thenRun(this::release);
    }

    /** Hands a demand to the transport's own procedures. */
    public abstract void meet(SecurityRequest demand);

    @Override
    public final Address peerIdentity() {
        return peer.identity();
    }

    @Override
    public final Pending<SecurityLevel> pair(SecurityLevel required) {
        return demand(Origin.PAIR, required);
    }

    @Override
    public final Optional<ClientState> clientState() {
        return isBonded() ? peer.bond().map(Bond::clientState) : Optional.empty();
    }

    @Override
    public final Pending<Boolean> saveClientState(ClientState state) {
        return isBonded() ? peer.edit(bond -> bond.withClientState(state)) : loop.completed(false);
    }

    @Override
    public final Registration onChange(Runnable listener) {
        return listeners.add(changed -> listener.run());
    }

    public final void fireChange() {
        listeners.fire(this);
    }

    public final Pending<SecurityLevel> demand(Origin origin, SecurityLevel required) {
        SecurityRequest demand =
                new SecurityRequest(origin, required.and(context.options().minimum()), loop.newPending());
        inOrder(() -> meet(demand));
        return demand.result();
    }

    /** How much waits for the store. */
    public final int held() {
        return held.size();
    }

    public final void inOrder(Runnable work) {
        if (loaded) {
            work.run();
        } else {
            held.add(work);
        }
    }

    private void release() {
        peer.resolve();
        while (!held.isEmpty()) {
            loop.guard(held.remove());
        }
        loaded = true;
    }
}

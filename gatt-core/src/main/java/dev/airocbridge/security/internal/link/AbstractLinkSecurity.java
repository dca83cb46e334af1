package dev.airocbridge.security.internal.link;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.SecurityDemand.Origin;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;

/**
 * The part of a link's security that LE and BR/EDR share: the peer's bond, and the listeners. Another process may have
 * changed the bond store, so each link reads it again. Work that needs a key waits, in order, until that is done.
 */
public abstract class AbstractLinkSecurity implements LinkSecurity {
    protected final EventLoop loop;
    protected final LinkPeer peer;

    private final SecurityContext context;
    private final Listeners<LinkSecurity> listeners;
    private final Queue<Runnable> held = new ArrayDeque<>();
    private boolean loaded;

    protected AbstractLinkSecurity(SecurityContext context, Address peerAddress) {
        this.context = context;
        this.loop = context.loop();
        this.listeners = new Listeners<>(loop);
        this.peer = new LinkPeer(context, peerAddress);
        context.bonds().sync().thenRun(this::release);
    }

    /** Hands a demand to the transport's own procedures. */
    protected abstract void meet(SecurityDemand demand);

    @Override
    public final Address peerIdentity() {
        return peer.identity();
    }

    @Override
    public final Pending<SecurityLevel> pair(SecurityLevel required) {
        return demand(Origin.PAIR, required);
    }

    @Override
    public final Optional<SecurityLevel> levelAfterRefusal(SecurityLevel refused, AuthRequirement requirement) {
        if (requirement == AuthRequirement.NONE && !context.options().raiseOnRefusal()) {
            return Optional.empty();
        }
        if (!refused.encrypted()) {
            return Optional.of(SecurityLevel.ENCRYPTED);
        }
        SecurityLevel next = refused.authenticated() && context.options().secureConnections()
                ? refused.withSecureConnections()
                : refused.and(SecurityLevel.AUTHENTICATED);
        return next.equals(refused) || !context.canAuthenticate(peer.identity()) ? Optional.empty() : Optional.of(next);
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

    protected final void fireChange() {
        listeners.fire(this);
    }

    protected final Pending<SecurityLevel> demand(Origin origin, SecurityLevel required) {
        SecurityDemand demand =
                new SecurityDemand(origin, required.and(context.options().minimum()), loop.newPending());
        inOrder(() -> meet(demand));
        return demand.result();
    }

    /** How many pieces of work are waiting for the bond store to be read. */
    protected final int held() {
        return held.size();
    }

    /** Runs the work now or, if the bond store is still being read, after the work that already waits. */
    protected final void inOrder(Runnable work) {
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

package dev.airocbridge.security.internal;

import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.Demand.Origin;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Supplier;

/**
 * The security of one LE link. Another process may have changed the bond store since the last connection, so whatever
 * depends on a key waits, in order, until the store has been read again.
 */
public final class LeSecurity implements LinkSecurity {
    /** Bounds what a peer can send while the store is being read. */
    private static final int MAX_HELD = 1024;

    private final SecurityContext context;
    private final EventLoop loop;
    private final Peer peer;
    private final Encryption encryption;
    private final Smp smp;
    private final Signer signer;
    private final Listeners<LinkSecurity> listeners;
    private final Queue<Runnable> held = new ArrayDeque<>();
    private boolean loaded;

    LeSecurity(SecurityContext context, SmpLink link) {
        this.context = context;
        this.loop = context.loop();
        this.listeners = new Listeners<>(loop);
        this.peer = new Peer(context, link.peerAddress());
        this.encryption = new Encryption(loop, link, peer, () -> listeners.fire(this));
        this.smp = new Smp(context, link, encryption, peer);
        this.signer = new Signer(loop, peer);
        context.bonds().sync().thenRun(this::release);
    }

    @Override
    public SecurityLevel level() {
        return encryption.level();
    }

    @Override
    public boolean hasKey() {
        return peer.keys()
                .filter(keys -> keys.centralLtk() != null || keys.peripheralLtk() != null)
                .isPresent();
    }

    @Override
    public boolean isBonded() {
        return encryption.isBonded();
    }

    @Override
    public Address peerIdentity() {
        return peer.identity();
    }

    @Override
    public Pending<SecurityLevel> raise(SecurityLevel required) {
        if (!required.encrypted() || (level().satisfies(required) && !smp.isPairing())) {
            return loop.completed(level());
        }
        return demand(Origin.RAISE, required);
    }

    @Override
    public Pending<SecurityLevel> pair(SecurityLevel required) {
        return demand(Origin.PAIR, required);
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
        return held.size() < MAX_HELD ? onceLoaded(() -> signer.verify(signedPdu)) : loop.completed(Signature.INVALID);
    }

    @Override
    public SecurityLevel peerSigningLevel() {
        return peer.keys()
                .filter(keys -> keys.peerCsrk() != null)
                .map(Bond.LeKeys::level)
                .orElse(SecurityLevel.NONE);
    }

    @Override
    public Optional<ClientState> clientState() {
        return isBonded() ? peer.bond().map(Bond::clientState) : Optional.empty();
    }

    @Override
    public Pending<Boolean> saveClientState(ClientState state) {
        return isBonded() ? peer.edit(bond -> bond.withClientState(state)) : loop.completed(false);
    }

    @Override
    public Registration onChange(Runnable listener) {
        return listeners.add(changed -> listener.run());
    }

    /** An SMP command, which this object keeps. */
    void receive(byte[] pdu) {
        if (held.size() < MAX_HELD) {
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

    private Pending<SecurityLevel> demand(Origin origin, SecurityLevel required) {
        Demand demand = new Demand(origin, required.and(context.options().minimum()), loop.newPending());
        inOrder(() -> smp.demand(demand));
        return demand.result();
    }

    private <T> Pending<T> onceLoaded(Supplier<Pending<T>> work) {
        Pending<T> result = loop.newPending();
        inOrder(() -> EventLoop.forward(work.get(), result));
        return result;
    }

    private void inOrder(Runnable work) {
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

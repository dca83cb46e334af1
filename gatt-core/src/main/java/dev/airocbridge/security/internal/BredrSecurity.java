package dev.airocbridge.security.internal;

import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.Demand.Origin;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;

/** The security of one BR/EDR link. As on LE, whatever depends on a key waits until the store has been read again. */
public final class BredrSecurity implements LinkSecurity {
    private final SecurityContext context;
    private final EventLoop loop;
    private final Peer peer;
    private final Authentication authentication;
    private final Listeners<LinkSecurity> listeners;
    private final Queue<Runnable> held = new ArrayDeque<>();
    private boolean loaded;
    private SecurityLevel announcedLevel = SecurityLevel.NONE;
    private boolean announcedBonded;

    BredrSecurity(SecurityContext context, Link link) {
        this.context = context;
        this.loop = context.loop();
        this.listeners = new Listeners<>(loop);
        this.peer = new Peer(context, link.peerAddress());
        this.authentication = new Authentication(context, link, peer, this::announce);
        link.onEvent(event -> inOrder(() -> authentication.onEvent(event)));
        link.onClose(how -> inOrder(() -> authentication.onLinkEnded(how)));
        context.bonds().sync().thenRun(this::release);
    }

    /** Encrypts the link for a channel that the peer wants. Any pairing that this needs counts as the peer's wish. */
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
    public Address peerIdentity() {
        return peer.identity();
    }

    @Override
    public Pending<SecurityLevel> raise(SecurityLevel required) {
        return required.encrypted() ? demand(Origin.RAISE, required) : loop.completed(level());
    }

    @Override
    public Pending<SecurityLevel> pair(SecurityLevel required) {
        return demand(Origin.PAIR, required);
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

    private Pending<SecurityLevel> demand(Origin origin, SecurityLevel required) {
        Demand demand = new Demand(origin, required.and(context.options().minimum()), loop.newPending());
        inOrder(() -> authentication.demand(demand));
        return demand.result();
    }

    private void announce() {
        if (!announcedLevel.equals(level()) || announcedBonded != isBonded()) {
            announcedLevel = level();
            announcedBonded = isBonded();
            listeners.fire(this);
        }
    }

    private void inOrder(Runnable work) {
        if (loaded) {
            work.run();
        } else {
            held.add(work);
        }
    }

    private void release() {
        while (!held.isEmpty()) {
            loop.guard(held.remove());
        }
        loaded = true;
    }
}

package dev.airocbridge.security.internal;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.link.LinkSecurity;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A link's security that a test sets by hand. It signs with a counter from 0 and a MAC of eight zero bytes. */
public final class FakeLinkSecurity implements LinkSecurity {
    /** Each level that {@link #raise} was asked for and the link did not have. */
    public final List<SecurityLevel> raised = new ArrayList<>();

    /** The strongest level that {@link #raise} can reach. */
    public SecurityLevel reachable = SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS;

    /** The strength of our signing key; NONE if there is none. */
    public SecurityLevel signingKey = SecurityLevel.NONE;

    public SecurityLevel peerSigningKey = SecurityLevel.NONE;
    public Signature verdict = Signature.INVALID;
    public Address identity = Address.parse("20:81:9A:10:00:02");
    public boolean hasKey;
    public boolean canAuthenticate;

    /** The saved state, or null. */
    public ClientState stored;

    private final EventLoop loop;
    private final Listeners<SecurityLevel> listeners;
    private volatile SecurityLevel level = SecurityLevel.NONE;
    private boolean bonded;
    private int signCounter;

    public FakeLinkSecurity(EventLoop loop) {
        this.loop = loop;
        this.listeners = new Listeners<>(loop);
    }

    /** Changes the link, and tells the listeners. */
    public void set(SecurityLevel newLevel, boolean isBonded) {
        level = newLevel;
        bonded = isBonded;
        listeners.fire(newLevel);
    }

    @Override
    public SecurityLevel level() {
        return level;
    }

    @Override
    public boolean hasKey() {
        return hasKey || bonded;
    }

    @Override
    public boolean isBonded() {
        return bonded;
    }

    @Override
    public Address peerIdentity() {
        return identity;
    }

    @Override
    public Pending<SecurityLevel> raise(SecurityLevel required) {
        if (level.satisfies(required)) {
            return loop.completed(level);
        }
        raised.add(required);
        return loop.submit(result -> {
            if (!reachable.satisfies(required)) {
                throw new PairingException(SecurityFailure.AUTHENTICATION_REQUIREMENTS);
            }
            set(level.and(required), bonded);
            result.complete(level);
        });
    }

    @Override
    public Optional<SecurityLevel> levelAfterRefusal(SecurityLevel refused, AuthRequirement requirement) {
        return Optional.of(refused.and(SecurityLevel.AUTHENTICATED))
                .filter(next -> canAuthenticate && requirement != AuthRequirement.NONE && !next.equals(refused));
    }

    @Override
    public Pending<SecurityLevel> pair(SecurityLevel required) {
        return raise(required.and(SecurityLevel.ENCRYPTED));
    }

    @Override
    public SecurityLevel peerSigningLevel() {
        return peerSigningKey;
    }

    @Override
    public boolean shouldSign(AuthRequirement requirement) {
        return requirement.isSigned() && !level.encrypted() && signingKey.satisfies(requirement.level());
    }

    @Override
    public Pending<byte[]> sign(byte[] unsignedPdu) {
        byte[] pdu =
                new ByteWriter().bytes(unsignedPdu).i32(signCounter++).zeros(8).toArray();
        return loop.submit(result -> result.complete(pdu));
    }

    @Override
    public Pending<Signature> verify(byte[] signedPdu) {
        Signature now = verdict;
        return loop.submit(result -> result.complete(now));
    }

    @Override
    public Optional<ClientState> clientState() {
        return bonded ? Optional.ofNullable(stored) : Optional.empty();
    }

    @Override
    public Pending<Boolean> saveClientState(ClientState state) {
        if (bonded) {
            stored = state;
        }
        return loop.completed(bonded);
    }

    @Override
    public Registration onChange(Runnable listener) {
        return listeners.add(changed -> listener.run());
    }
}

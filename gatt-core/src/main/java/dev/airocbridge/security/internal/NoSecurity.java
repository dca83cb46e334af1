package dev.airocbridge.security.internal;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import java.util.Optional;

/** A link that is never encrypted, and whose peer is never bonded. */
public final class NoSecurity implements LinkSecurity {
    private final EventLoop loop;
    private final Address peer;

    public NoSecurity(EventLoop loop, Address peer) {
        this.loop = loop;
        this.peer = peer;
    }

    @Override
    public SecurityLevel level() {
        return SecurityLevel.NONE;
    }

    @Override
    public boolean hasKey() {
        return false;
    }

    @Override
    public boolean isBonded() {
        return false;
    }

    @Override
    public Address peerIdentity() {
        return peer;
    }

    @Override
    public Pending<SecurityLevel> raise(SecurityLevel required) {
        return required.encrypted() ? unsupported() : loop.completed(SecurityLevel.NONE);
    }

    @Override
    public Pending<SecurityLevel> pair(SecurityLevel required) {
        return unsupported();
    }

    @Override
    public SecurityLevel peerSigningLevel() {
        return SecurityLevel.NONE;
    }

    @Override
    public boolean shouldSign(AuthRequirement requirement) {
        return false;
    }

    @Override
    public Pending<byte[]> sign(byte[] unsignedPdu) {
        return unsupported();
    }

    @Override
    public Pending<Signature> verify(byte[] signedPdu) {
        return loop.completed(Signature.INVALID);
    }

    @Override
    public Optional<ClientState> clientState() {
        return Optional.empty();
    }

    @Override
    public Pending<Boolean> saveClientState(ClientState state) {
        return loop.completed(false);
    }

    @Override
    public Registration onChange(Runnable listener) {
        return () -> {};
    }

    private <T> Pending<T> unsupported() {
        return loop.failed(new PairingException(SecurityFailure.PAIRING_NOT_SUPPORTED));
    }
}

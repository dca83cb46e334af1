package dev.airocbridge.security.internal.smp;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.security.Bond.LeKeys;
import dev.airocbridge.security.Bond.LongTermKey;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.security.internal.crypto.Toolbox;
import dev.airocbridge.security.internal.link.LinkPeer;
import dev.airocbridge.security.internal.link.SecurityContext;
import dev.airocbridge.security.internal.link.SecurityDemand;
import dev.airocbridge.security.internal.link.SecurityDemand.Origin;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One pairing in either role, Core Vol 3, Part H, 2.1: it checks the features against our policy, then runs the phases. */
final class Pairing {
    private static final int ALL_KEYS = PairingFeatures.ENC_KEY | PairingFeatures.ID_KEY | PairingFeatures.SIGN_KEY;

    private final SecurityContext context;
    private final SecurityOptions options;
    private final SmpLink link;
    private final LeEncryption encryption;
    private final LinkPeer peer;
    private final Origin origin;
    private final SecurityLevel required;
    private final PairingChannel channel;
    private final Pending<Boolean> result;
    private final boolean peerProvedBond;
    private Address identity;

    Pairing(SecurityContext context, SmpLink link, LeEncryption encryption, LinkPeer peer, SecurityDemand demand) {
        this.context = context;
        this.options = context.options();
        this.link = link;
        this.encryption = encryption;
        this.peer = peer;
        this.origin = demand.origin();
        this.required = origin == Origin.PEER ? options.minimum() : demand.level();
        this.result = context.loop().newPending();
        this.channel = new PairingChannel(context.loop(), link, this::failed);
        this.peerProvedBond = encryption.isBonded();
        this.identity = peer.identity();
    }

    PairingChannel channel() {
        return channel;
    }

    /** Completes once any bond is stored, and says whether there is one. */
    Pending<Boolean> result() {
        return result;
    }

    void initiate() {
        channel.step(() -> prepare(dialog -> {
            PairingFeatures request = features(dialog, null);
            channel.send(SmpOpcode.PAIRING_REQUEST, request.toBytes());
            channel.expect(SmpOpcode.PAIRING_RESPONSE, bytes -> {
                AgreedFeatures agreed = new AgreedFeatures(
                        true, link.localAddress(), link.peerAddress(), request, PairingFeatures.parse(bytes));
                approve(agreed);
                generateKey(agreed, dialog);
            });
        }));
    }

    void respond(byte[] parameters) {
        channel.step(() -> {
            PairingFeatures request = PairingFeatures.parse(parameters);
            prepare(dialog -> {
                PairingFeatures response = features(dialog, request);
                AgreedFeatures agreed =
                        new AgreedFeatures(false, link.peerAddress(), link.localAddress(), request, response);
                approve(agreed);
                channel.send(SmpOpcode.PAIRING_RESPONSE, response.toBytes());
                generateKey(agreed, dialog);
            });
        });
    }

    private void prepare(Consumer<AgentDialog> next) {
        AgentDialog dialog = new AgentDialog(context, channel, identity);
        // Fetching our IRK first also finds an unusable store before the user has typed anything.
        Runnable proceed = options.bonding()
                ? () -> channel.after(context.identityKey(), irk -> next.accept(dialog))
                : () -> channel.after(context.warmUp(), ready -> next.accept(dialog));
        if (origin != Origin.PEER) {
            proceed.run();
        } else if (!options.pairable()) {
            throw new PairingException(SecurityFailure.PAIRING_NOT_SUPPORTED, "this host is not pairable");
        } else if (context.attempts().mustWait(identity)) {
            throw new PairingException(SecurityFailure.REPEATED_ATTEMPTS);
        } else {
            dialog.consent(proceed);
        }
    }

    /** Our request, or our response to the given one. */
    private PairingFeatures features(AgentDialog dialog, @Nullable PairingFeatures request) {
        boolean onlyLegacyOob =
                dialog.legacyOobKey().isPresent() && dialog.oobData().isEmpty();
        boolean offerSc = options.secureConnections() && (required.secureConnections() || !onlyLegacyOob);
        boolean useSc = offerSc && (request == null || request.has(PairingFeatures.SECURE_CONNECTIONS));
        boolean oob =
                useSc ? dialog.oobData().isPresent() : dialog.legacyOobKey().isPresent();
        boolean bonding = options.bonding() && (request == null || request.has(PairingFeatures.BONDING));
        IoCapability io = options.agent().ioCapability();
        boolean mitm = required.authenticated() || io != IoCapability.NO_INPUT_NO_OUTPUT;
        int keys = bonding ? ALL_KEYS : 0;
        return new PairingFeatures(
                io,
                oob,
                PairingFeatures.authReq(bonding, mitm, offerSc),
                options.maxKeySize(),
                request == null ? keys : keys & request.initiatorKeys(),
                request == null ? keys : keys & request.responderKeys());
    }

    private void approve(AgreedFeatures agreed) {
        SecurityLevel level = agreed.level();
        if (level.keySize() < required.keySize()) {
            throw new PairingException(
                    SecurityFailure.ENCRYPTION_KEY_SIZE,
                    "the key would have " + level.keySize() + " bytes, and " + required.keySize() + " are required");
        }
        if (required.secureConnections() && !level.secureConnections()) {
            throw new PairingException(
                    SecurityFailure.AUTHENTICATION_REQUIREMENTS,
                    "Secure Connections is required, but only legacy pairing is on offer");
        }
        if (required.authenticated() && !level.authenticated()) {
            throw new PairingException(
                    SecurityFailure.AUTHENTICATION_REQUIREMENTS,
                    "MITM protection is required, but " + agreed.ours().io() + " here and "
                            + agreed.theirs().io() + " at the peer allow only Just Works");
        }
        protectBond(identity, level);
    }

    /** An address proves nothing, so a bond gives way only to the user's word, or to an upgrade that can be trusted. */
    private void protectBond(Address claimed, SecurityLevel level) {
        LeKeys old = context.bonds().get(claimed).map(bond -> bond.le()).orElse(null);
        if (old == null || options.replaceBonds()) {
            return;
        }
        boolean samePeer = claimed.equals(peer.identity());
        // A peer that was reset has a new IRK, so its old bond is found only when it names its identity.
        boolean asked = origin == Origin.PAIR && (samePeer || link.peerAddress().isResolvablePrivate());
        // Asking for security is no consent, unless the bond is too weak to give it.
        boolean upgrade =
                origin == Origin.RAISE && level.authenticated() && !old.level().satisfies(required);
        boolean trusted = samePeer && (peerProvedBond || upgrade);
        if (!asked && !(trusted && level.satisfies(old.level()))) {
            throw new PairingException(
                    SecurityFailure.BOND_EXISTS,
                    "pairing would replace the bond with " + claimed + "; forget it first, or allow its replacement");
        }
    }

    private void generateKey(AgreedFeatures agreed, AgentDialog dialog) {
        Consumer<byte[]> onKey = key -> encrypt(agreed, key);
        if (agreed.secureConnections()) {
            new SecureConnectionsPairing(context, channel, agreed, dialog, onKey).start();
        } else {
            new LegacyPairing(context, channel, agreed, onKey).start(dialog);
        }
    }

    private void encrypt(AgreedFeatures agreed, byte[] fullKey) {
        LongTermKey key = new LongTermKey(
                Key.fromWire(Toolbox.shorten(fullKey, agreed.level().keySize())), 0, 0);
        // The callback runs within the encryption event, so any command still unread there was sent unencrypted.
        encryption
                .useNewKey(key, agreed.level())
                .whenComplete((level, failure) -> channel.step(() -> {
                    if (failure != null) {
                        channel.fail(EventLoop.unwrap(failure));
                        return;
                    }
                    channel.requireSilence();
                    KeyDistribution distribution = new KeyDistribution(context, channel, agreed, claimed -> {
                        protectBond(claimed, agreed.level());
                        identity = claimed;
                    });
                    distribution.start(key, keys -> {
                        // A caller who disconnects at once must not cut off the keys that we sent last.
                        if (agreed.weInitiate()) {
                            link.delivered().thenRun(() -> channel.step(() -> finish(agreed, keys)));
                        } else {
                            finish(agreed, keys);
                        }
                    });
                }));
    }

    private void finish(AgreedFeatures agreed, LeKeys keys) {
        protectBond(identity, keys.level()); // another link may have bonded meanwhile
        channel.close();
        context.attempts().succeeded(peer.identity());
        if (agreed.secureConnections() && agreed.theirs().oob()) {
            context.spendOobSecret();
        }
        boolean anyKey = !keys.equals(new LeKeys(keys.level(), null, null, null, null, null));
        if (agreed.bonding() && anyKey) {
            Pending<Boolean> stored = peer.bond(identity, keys);
            encryption.markBonded(keys);
            EventLoop.forward(stored, result);
        } else {
            result.complete(false);
        }
    }

    private void failed(BluetoothException failure) {
        encryption.withdrawNewKey();
        if (failure instanceof PairingException e
                && (e.reason() == SecurityFailure.CONFIRM_VALUE_FAILED
                        || e.reason() == SecurityFailure.DHKEY_CHECK_FAILED)) {
            context.attempts().failed(peer.identity());
        }
        result.completeExceptionally(failure);
    }
}

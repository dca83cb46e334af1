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

    private final SecurityContext context;
    private final SecurityOptions options;
    private final SmpLink link;
    private final LeEncryption encryption;
    private final LinkPeer peer;
    private final Origin origin;
    private final SecurityLevel required;

    /** The level that was demanded. If the peer demanded it, it can be above what we require. */
    private final SecurityLevel asked;

    private final PairingChannel channel;
    private final Pending<Boolean> result;
    private final BondProtection protection;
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
        this.protection = new BondProtection(context, link, peer, origin, required, encryption.isBonded());
        this.asked = demand.level();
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
            PairingFeatures request = features(dialog, null, mayAskToBond());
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
                AgreedFeatures agreed = answer(request, dialog, true);
                if (!mayBond(agreed.level())) {
                    agreed = answer(request, dialog, false);
                }
                approve(agreed);
                channel.send(SmpOpcode.PAIRING_RESPONSE, agreed.response().toBytes());
                generateKey(agreed, dialog);
            });
        });
    }

    private AgreedFeatures answer(PairingFeatures request, AgentDialog dialog, boolean mayBond) {
        return new AgreedFeatures(
                false, link.peerAddress(), link.localAddress(), request, features(dialog, request, mayBond));
    }

    /**
     * Whether our Pairing Request may ask for bonding. The method is not known before the response, so this goes by the
     * levels that the pairing is likely to reach.
     */
    private boolean mayAskToBond() {
        SecurityLevel justWorks = new SecurityLevel(true, false, options.secureConnections(), options.maxKeySize());
        SecurityLevel best = context.canAuthenticate(identity) ? justWorks.and(SecurityLevel.AUTHENTICATED) : justWorks;
        return mayBond(best) && (asked.authenticated() || mayBond(justWorks));
    }

    private boolean mayBond(SecurityLevel level) {
        return !protection.allowsOnlyWithoutBonding(level);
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
    private PairingFeatures features(AgentDialog dialog, @Nullable PairingFeatures request, boolean mayBond) {
        boolean onlyLegacyOob =
                dialog.legacyOobKey().isPresent() && dialog.oobData().isEmpty();
        boolean offerSc = options.secureConnections() && (required.secureConnections() || !onlyLegacyOob);
        boolean useSc = offerSc && (request == null || request.has(PairingFeatures.SECURE_CONNECTIONS));
        boolean oob =
                useSc ? dialog.oobData().isPresent() : dialog.legacyOobKey().isPresent();
        boolean bonding = mayBond && options.bonding() && (request == null || request.has(PairingFeatures.BONDING));
        IoCapability io = options.agent().ioCapability();
        boolean mitm = required.authenticated() || io != IoCapability.NO_INPUT_NO_OUTPUT;
        int initiatorKeys = bonding ? link.distributableKeys(true) : 0;
        int responderKeys = bonding ? link.distributableKeys(false) : 0;
        return new PairingFeatures(
                io,
                oob,
                PairingFeatures.authReq(bonding, mitm, offerSc),
                options.maxKeySize(),
                request == null ? initiatorKeys : initiatorKeys & request.initiatorKeys(),
                request == null ? responderKeys : responderKeys & request.responderKeys());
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
        if (agreed.bonding() || mayBond(level)) {
            protection.checkReplacement(identity, level);
        } else {
            link.warn(
                    "its bond has no key for the role that we have on this link, so it pairs without bonding and the bond stays as it is. To bond anew, forget the bond first.");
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
                    KeyDistribution distribution =
                            new KeyDistribution(context, channel, agreed, link::warn, claimed -> {
                                protection.checkReplacement(claimed, agreed.level());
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
        if (agreed.bonding()) {
            // Another link may have bonded meanwhile. A peer that names a new identity gives up its old one's bond too.
            protection.checkReplacement(identity, keys.level());
            protection.checkReplacement(peer.identity(), keys.level());
        }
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

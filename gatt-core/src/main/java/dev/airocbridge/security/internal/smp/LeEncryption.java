package dev.airocbridge.security.internal.smp;

import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Bond.LeKeys;
import dev.airocbridge.security.Bond.LongTermKey;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.internal.crypto.Toolbox;
import dev.airocbridge.security.internal.link.LinkPeer;
import dev.airocbridge.security.internal.link.SecurityFailures;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gives the controller its keys, and tracks which one encrypts the link, Core Vol 3, Part H, 2.4.4. */
final class LeEncryption {

    /** A key, the level that it gives, and the keys of the bond that it proves, if any. */
    private record Grant(
            LongTermKey key, SecurityLevel level, @Nullable LeKeys bond) {
        boolean bonded() {
            return bond != null;
        }

        /** False if the peer's bond has been replaced since. Only LTKs are compared, as sign counters change. */
        boolean proves(LeKeys stored) {
            return bond != null
                    && Objects.equals(bond.centralLtk(), stored.centralLtk())
                    && Objects.equals(bond.peripheralLtk(), stored.peripheralLtk());
        }
    }

    private record Attempt(Grant grant, Pending<SecurityLevel> result) {}

    private final EventLoop loop;
    private final SmpLink link;
    private final LinkPeer peer;
    private final Runnable onChange;
    private final Timer timer;
    private volatile @Nullable Grant inForce;
    /** The key that the controller was last given, and has not yet reported on. */
    private @Nullable Grant given;
    /** As central, the encryption that we started. As peripheral, a new key that the central has yet to use. */
    private @Nullable Attempt attempt;
    /** The value of {@link #isBonded()} that listeners last heard. It also changes when the bond is forgotten. */
    private boolean announcedBonded;

    private @Nullable PairingException lost;

    LeEncryption(EventLoop loop, SmpLink link, LinkPeer peer, Runnable onChange) {
        this.loop = loop;
        this.link = link;
        this.peer = peer;
        this.onChange = onChange;
        this.timer = loop.newTimer(
                () -> encryptionFailed(new PairingException(SecurityFailure.TIMEOUT), "no answer within 30 s"));
    }

    SecurityLevel level() {
        Grant grant = inForce;
        return grant == null ? SecurityLevel.NONE : grant.level();
    }

    boolean isBonded() {
        Grant grant = inForce;
        return grant != null && peer.bond().map(Bond::le).filter(grant::proves).isPresent();
    }

    /** Whether the bond has a key for our role on this link. Any thread. */
    boolean hasKey() {
        return peer.keys().map(keys -> keyForRole(keys, link)).isPresent();
    }

    /** After legacy pairing each role has its own key, and a peer need not distribute or ask for both. */
    static @Nullable LongTermKey keyForRole(LeKeys keys, SmpLink link) {
        return link.isCentral() ? keys.centralLtk() : keys.peripheralLtk();
    }

    /** Whether an attempt of ours is under way. */
    boolean isBusy() {
        return attempt != null;
    }

    /** As central, encrypts with the bond's key, if there is one. */
    Optional<Pending<SecurityLevel>> useBond() {
        return peer.keys().flatMap(this::storedKey).map(this::begin);
    }

    /** As central, encrypts anew with the key in force. */
    Optional<Pending<SecurityLevel>> refresh() {
        return Optional.ofNullable(inForce).map(this::begin);
    }

    /** Encrypts with the key that a pairing has made, or as peripheral waits for the central to do so. */
    Pending<SecurityLevel> useNewKey(LongTermKey key, SecurityLevel level) {
        return begin(new Grant(key, level, null));
    }

    void withdrawNewKey() {
        attempt = null;
        timer.cancel();
    }

    /** The pairing that made the key in force has ended in a bond. */
    void markBonded(LeKeys keys) {
        Grant grant = inForce;
        if (grant != null) {
            set(new Grant(grant.key(), grant.level(), keys));
        }
    }

    void keyRequested(int ediv, long rand) {
        Optional<Grant> pairing = Optional.ofNullable(attempt).map(Attempt::grant);
        Optional<Grant> stored = peer.keys().flatMap(this::storedKey);
        given = named(pairing, ediv, rand)
                .or(() -> named(Optional.ofNullable(inForce), ediv, rand))
                .or(() -> named(stored, ediv, rand))
                .or(() -> keyOfAnotherAddress(ediv, rand))
                .orElse(null);
        link.answerKeyRequest(given == null ? null : given.key().key());
    }

    /**
     * A legacy key is named by its EDIV and Rand, so it can be found even if its bond is stored under an address that
     * the peer does not use. The peer counts as that bond's owner only once it has encrypted with the key.
     */
    private Optional<Grant> keyOfAnotherAddress(int ediv, long rand) {
        return peer.bondWithPeripheralKey(ediv, rand).map(Bond::le).flatMap(this::storedKey);
    }

    /** An Encryption Change or Key Refresh event. A link counts as encrypted only with a key that we know. */
    void changed(int status, boolean enabled) {
        Grant grant = given;
        given = null;
        if (status != 0 || !enabled) {
            encryptionFailed(
                    failure(status, grant), status == 0 ? "encryption was switched off" : HciStatus.describe(status));
        } else if (grant != null) {
            if (grant.bonded() && !link.isCentral()) {
                peer.bondWithPeripheralKey(grant.key().ediv(), grant.key().rand())
                        .filter(bond -> bond.le() != null && grant.proves(bond.le()))
                        .ifPresent(peer::identifyAs);
            }
            set(grant);
            Attempt waiting = attempt;
            if (waiting != null && waiting.grant().equals(grant)) {
                withdrawNewKey();
                waiting.result().complete(grant.level());
            }
        }
    }

    /** Fails what is under way, and returns the failure. The level stays readable. */
    BluetoothException linkEnded(Disconnection how) {
        BluetoothException failure = how.reason().code() == HciStatus.MIC_FAILURE && given != null && given.bonded()
                ? wrongKey()
                : SecurityFailures.linkEnded(how);
        fail(failure);
        return failure;
    }

    /** A link that was encrypted ends, as in Linux: values that are queued for it must not leave unencrypted. */
    private void encryptionFailed(PairingException failure, String cause) {
        if (inForce != null) {
            link.warn(SecurityFailures.refreshFailed(cause));
            link.disconnect();
            lost = failure;
        }
        set(null);
        fail(failure);
    }

    /** Why the link is being disconnected, if it has lost its encryption. Nothing more may be tried on it. */
    Optional<PairingException> lost() {
        return Optional.ofNullable(lost);
    }

    private Pending<SecurityLevel> begin(Grant grant) {
        Attempt started = new Attempt(grant, loop.newPending());
        attempt = started;
        if (link.isCentral()) {
            given = grant;
            if (grant.bonded() || grant.equals(inForce)) {
                timer.start(PairingChannel.TIMEOUT); // a pairing has its own timer
            }
            link.startEncryption(grant.key()).whenComplete((accepted, refusal) -> {
                if (refusal != null && started.equals(attempt)) {
                    given = null;
                    fail(new PairingException(
                            SecurityFailure.ENCRYPTION_FAILED,
                            "encryption did not start: "
                                    + EventLoop.unwrap(refusal).getMessage()));
                }
            });
        }
        return started.result();
    }

    private void set(@Nullable Grant grant) {
        SecurityLevel level = level();
        inForce = grant;
        if (!level.equals(level()) || announcedBonded != isBonded()) {
            announcedBonded = isBonded();
            onChange.run();
        }
    }

    private void fail(BluetoothException failure) {
        Attempt waiting = attempt;
        withdrawNewKey();
        if (waiting != null) {
            waiting.result().completeExceptionally(failure);
        }
    }

    private static PairingException failure(int status, @Nullable Grant grant) {
        if (grant != null && grant.bonded()) {
            if (status == HciStatus.PIN_OR_KEY_MISSING) {
                return new PairingException(SecurityFailure.BOND_LOST);
            }
            if (status == HciStatus.AUTHENTICATION_FAILURE || status == HciStatus.MIC_FAILURE) {
                return wrongKey();
            }
        }
        return SecurityFailures.ofEncryption(status);
    }

    private static PairingException wrongKey() {
        return new PairingException(
                SecurityFailure.BOND_LOST,
                "the peer's key differs from our bond's; forget the bond, or ask to pair again");
    }

    /** A store may hold a key as the peer sent it, so it is cut to the bond's key size here too. */
    private Optional<Grant> storedKey(LeKeys keys) {
        return Optional.ofNullable(keyForRole(keys, link)).map(ltk -> {
            Key cut = Key.fromWire(
                    Toolbox.shorten(ltk.key().toWire(), keys.level().keySize()));
            return new Grant(new LongTermKey(cut, ltk.ediv(), ltk.rand()), keys.level(), keys);
        });
    }

    private static Optional<Grant> named(Optional<Grant> grant, int ediv, long rand) {
        return grant.filter(it -> it.key().ediv() == ediv && it.key().rand() == rand);
    }
}

package dev.airocbridge.security.internal.bredr;

import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.gap.internal.codec.PairingEvent;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.util.ByteReader;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.security.Bond.LinkKey;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.security.internal.bonds.LinkKeys;
import dev.airocbridge.security.internal.link.LinkPeer;
import dev.airocbridge.security.internal.link.SecurityContext;
import dev.airocbridge.security.internal.link.SecurityDemand;
import dev.airocbridge.security.internal.link.SecurityDemand.Origin;
import dev.airocbridge.security.internal.link.SecurityFailures;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Security mode 4 on one BR/EDR link, Core Vol 3, Part C, 5.2.2. It meets demands one at a time, by authenticating,
 * which pairs if either side withholds its key, and then encrypting. It also answers when the peer does those things.
 */
final class BredrAuthentication {
    /** The link manager's own 30 s, and time for the controller to report that they are up. */
    static final Duration TIMEOUT = Duration.ofSeconds(35);

    /** The most authentications for one demand: enough to prove a weak bond and then pair, with a few collisions. */
    private static final int MAX_ROUNDS = 5;

    private enum Phase {
        IDLE,
        AUTHENTICATING,
        ENCRYPTING
    }

    private final SecurityContext context;
    private final SecurityOptions options;
    private final Link link;
    private final LinkPeer peer;
    private final Runnable onChange;
    private final BredrEncryption encryption;
    private final LinkKeyBond bond;
    private final Deque<SecurityDemand> demands = new ArrayDeque<>();
    private final Timer deadline;
    private Phase phase = Phase.IDLE;
    private @Nullable SimplePairing pairing;
    /** The key that a pairing on this link has made. */
    private @Nullable LinkKey newKey;

    private @Nullable BluetoothException closed;
    private boolean pairedForDemand;
    private boolean keyLost;
    private boolean storing;
    private int rounds;

    BredrAuthentication(SecurityContext context, Link link, LinkPeer peer, Runnable onChange) {
        this.context = context;
        this.options = context.options();
        this.link = link;
        this.peer = peer;
        this.onChange = onChange;
        this.encryption = new BredrEncryption(link, options.minimum(), this::advance, this::abort);
        this.bond = new LinkKeyBond(context, peer, encryption);
        this.deadline = link.loop().newTimer(() -> abort(new PairingException(SecurityFailure.TIMEOUT)));
    }

    /** The link's present security level. Any thread. */
    SecurityLevel level() {
        return encryption.level();
    }

    LinkKeyBond bond() {
        return bond;
    }

    void demand(SecurityDemand demand) {
        demands.add(demand);
        advance();
    }

    private void advance() {
        onChange.run();
        while (phase == Phase.IDLE && pairing == null && !storing && !encryption.isBusy() && !demands.isEmpty()) {
            SecurityDemand demand = demands.element();
            boolean newKeyWaits =
                    newKey != null && newKey.equals(encryption.held()) && !newKey.equals(encryption.inForce());
            if (level().satisfies(demand.level()) && !mustPair(demand) && !(pairedForDemand && newKeyWaits)) {
                nextDemand();
                demands.remove().result().complete(level());
            } else if (closed != null) {
                demands.remove().result().completeExceptionally(closed);
            } else if (++rounds > MAX_ROUNDS || (pairedForDemand && !newKeyWaits)) {
                failDemands(new PairingException(
                        SecurityFailure.AUTHENTICATION_REQUIREMENTS,
                        "the link is " + level() + ", where it must be " + demand.level()));
            } else if (newKeyWaits && !mustPair(demand)) {
                encrypt();
            } else {
                start(Phase.AUTHENTICATING, Opcode.AUTHENTICATION_REQUESTED, link.addressed());
            }
        }
        if (phase == Phase.IDLE && pairing == null) {
            deadline.cancel();
        }
    }

    private boolean mustPair(SecurityDemand demand) {
        return demand.origin() == Origin.PAIR && !pairedForDemand;
    }

    private void nextDemand() {
        rounds = 0;
        pairedForDemand = false;
        keyLost = false;
    }

    private void encrypt() {
        start(
                Phase.ENCRYPTING,
                Opcode.SET_CONNECTION_ENCRYPTION,
                link.addressed().u8(1));
    }

    private void start(Phase next, Opcode opcode, ByteWriter parameters) {
        phase = next;
        deadline.start(TIMEOUT);
        link.hci().execute(Command.of(opcode, parameters.toArray())).whenComplete((reply, failure) -> {
            if (failure != null && phase == next && link.acl().isOpen()) {
                fail(new PairingException(
                        SecurityFailure.ENCRYPTION_FAILED,
                        "the link could not be secured: "
                                + EventLoop.unwrap(failure).getMessage()));
            }
        });
    }

    void onEvent(Event event) {
        Optional<PairingEvent> kind = PairingEvent.of(event);
        if (closed != null) {
            kind.flatMap(asked -> asked.refusal(link.peerAddress())).ifPresent(link.hci()::send);
        } else if (kind.isPresent()) {
            onPairingEvent(kind.get(), kind.get().dataOf(event));
        } else {
            ByteReader in = new ByteReader(event.parameters());
            int status = in.u8();
            if (event.code() == Event.AUTHENTICATION_COMPLETE) {
                onAuthenticated(status);
            } else {
                onEncryption(status, event.code() == Event.ENCRYPTION_KEY_REFRESH_COMPLETE, in.skip(2));
            }
        }
    }

    private void onPairingEvent(PairingEvent event, ByteReader data) {
        switch (event) {
            case LINK_KEY_REQUEST -> onKeyRequest();
            case LINK_KEY_NOTIFICATION -> onNewKey(new LinkKey(Key.fromWire(data.bytes(Key.LENGTH)), data.u8()));
            case SIMPLE_PAIRING_COMPLETE -> {
                int status = data.u8();
                // Our own authentication ends with an event of its own.
                if (status != HciStatus.SUCCESS && pairing != null && phase != Phase.AUTHENTICATING) {
                    fail(failure(status));
                }
            }
            default -> {
                SimplePairing current = pairing != null ? pairing : beginPairing();
                pairing = current;
                deadline.start(TIMEOUT);
                current.onEvent(event, data);
                if (event == PairingEvent.PIN_CODE_REQUEST && phase != Phase.AUTHENTICATING) {
                    current.failure().ifPresent(this::fail); // no event will say that it has ended
                }
            }
        }
    }

    /**
     * Answers a Link Key Request. Even a key that is too weak is tried first: it shows that the peer about to pair
     * again owns the bond.
     */
    private void onKeyRequest() {
        SecurityDemand demand = phase == Phase.AUTHENTICATING ? demands.peek() : null;
        boolean withhold = demand != null && (mustPair(demand) || keyLost || level().encrypted());
        encryption.answerKeyRequest(
                withhold ? null : Optional.ofNullable(newKey).or(bond::key).orElse(null));
    }

    private SimplePairing beginPairing() {
        SecurityDemand demand = demands.peek();
        Origin origin = demand == null ? Origin.PEER : demand.origin();
        SecurityLevel required = (demand == null ? options.minimum() : demand.level()).and(bond.floor(origin));
        boolean keyOffered = phase == Phase.AUTHENTICATING;
        return new SimplePairing(
                link,
                options,
                required,
                origin == Origin.PEER,
                bond.objection(origin, keyOffered),
                bond.objectionToJustWorks(origin, keyOffered));
    }

    private void onNewKey(LinkKey notified) {
        SimplePairing finished = pairing;
        LinkKey old = encryption.held();
        if (finished == null) {
            encryption.hold(null);
            if (notified.type() == LinkKeys.CHANGED && old != null) {
                adopt(new LinkKey(notified.key(), old.type()), bond.key().equals(Optional.of(old)), () -> {});
            }
            return;
        }
        LinkKey key;
        try {
            key = finished.checkKey(notified);
        } catch (PairingException e) {
            abort(e);
            return;
        }
        endPairing();
        pairedForDemand = !demands.isEmpty();
        context.attempts().succeeded(peer.identity());
        boolean bonding = finished.isBonding();
        adopt(key, bonding, () -> options.agent().paired(peer.identity(), LinkKeys.strength(key), bonding));
    }

    private void adopt(LinkKey key, boolean store, Runnable report) {
        newKey = key;
        encryption.hold(key);
        if (!store) {
            link.loop().guard(report);
            advance();
            return;
        }
        storing = true;
        bond.store(key).whenComplete((exists, thrown) -> {
            storing = false;
            if (thrown == null) {
                link.loop().guard(report);
            } else {
                failDemands(SecurityFailures.explain(thrown, "the bond was not stored"));
            }
            advance();
        });
    }

    private void onAuthenticated(int status) {
        if (phase != Phase.AUTHENTICATING) {
            return;
        }
        if (status != HciStatus.SUCCESS) {
            onStepFailed(status, failure(status));
        } else if (encryption.isBusy() || (level().encrypted() && !pairedForDemand) || isHeldKeyInForce()) {
            phase = Phase.IDLE;
            advance();
        } else {
            encrypt();
        }
    }

    private boolean isHeldKeyInForce() {
        LinkKey key = encryption.held();
        return key != null && key.equals(encryption.inForce());
    }

    private void onEncryption(int status, boolean refresh, ByteReader in) {
        if (status != HciStatus.SUCCESS) {
            if (level().encrypted() && !SecurityFailures.isCollision(status)) {
                encryption.onRefreshFailed(status);
            } else if (phase == Phase.ENCRYPTING) {
                onStepFailed(status, SecurityFailures.ofEncryption(status));
            }
            return;
        }
        phase = phase == Phase.ENCRYPTING ? Phase.IDLE : phase;
        if (refresh) {
            encryption.onRefreshed();
        } else {
            encryption.onChanged(in.u8());
        }
    }

    /**
     * Retries after a collision or a lost bond that may be replaced, and otherwise fails. After a collision, the peer's
     * own procedure may meet the demand.
     */
    private void onStepFailed(int status, PairingException failure) {
        boolean pairAgain = failure.reason() == SecurityFailure.BOND_LOST && options.replaceBonds() && !keyLost;
        keyLost |= pairAgain;
        if (pairAgain || SecurityFailures.isCollision(status)) {
            phase = Phase.IDLE;
            advance();
        } else {
            fail(failure);
        }
    }

    private PairingException failure(int status) {
        Optional<PairingException> ours = Optional.ofNullable(pairing).flatMap(SimplePairing::failure);
        if (ours.isPresent()) {
            return ours.get();
        }
        if (pairing == null && SecurityFailures.isKeyRefusal(status) && encryption.held() != null) {
            return new PairingException(SecurityFailure.BOND_LOST);
        }
        if (pairing != null && status == HciStatus.AUTHENTICATION_FAILURE) {
            context.attempts().failed(peer.identity());
        }
        return SecurityFailures.ofSimplePairing(status);
    }

    void onLinkEnded(Disconnection how) {
        if (closed == null) {
            int reason = how.reason().code();
            boolean busy = phase != Phase.IDLE || pairing != null;
            BluetoothException failure =
                    busy && SecurityFailures.isKeyRefusal(reason) ? failure(reason) : SecurityFailures.linkEnded(how);
            closed = failure;
            if (busy) {
                fail(failure);
            }
        }
        advance();
    }

    /** Fails the demands and disconnects, because the link can no longer be trusted. */
    private void abort(PairingException failure) {
        closed = failure;
        fail(failure);
        link.disconnect(BredrEncryption.AUTHENTICATION_FAILURE);
    }

    private void fail(BluetoothException failure) {
        phase = Phase.IDLE;
        endPairing();
        failDemands(failure);
        advance();
    }

    private void endPairing() {
        if (pairing != null) {
            pairing.end();
            pairing = null;
        }
    }

    /** Fails the first demand, and the waiting ones that need its level or more, since they would fail too. */
    private void failDemands(BluetoothException failure) {
        SecurityDemand first = demands.peek();
        List<SecurityDemand> failing = demands.stream()
                .filter(other -> first != null
                        && (other.equals(first)
                                || (other.origin() != Origin.PAIR
                                        && other.level().satisfies(first.level())
                                        && !level().satisfies(other.level()))))
                .toList();
        demands.removeAll(failing);
        nextDemand();
        LoggerFactory.getLogger(BredrAuthentication.class)
                .debug("securing the link to {} failed: {}", peer.identity(), failure.getMessage());
        link.loop().guard(() -> options.agent().failed(peer.identity(), failure));
        failing.forEach(each -> each.result().completeExceptionally(failure));
    }
}

package dev.airocbridge.security.internal.smp;

import dev.airocbridge.gap.Disconnection;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.security.internal.link.LinkPeer;
import dev.airocbridge.security.internal.link.SecurityContext;
import dev.airocbridge.security.internal.link.SecurityDemand;
import dev.airocbridge.security.internal.link.SecurityDemand.Origin;
import dev.airocbridge.security.internal.link.SecurityFailures;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The Security Manager of one link. It takes demands from both sides, one at a time, and meets each by encrypting, by
 * pairing or, as peripheral, by a Security Request (Core Vol 3, Part H, 2.4.6).
 */
final class Smp {
    private final SecurityContext context;
    private final EventLoop loop;
    private final SecurityOptions options;
    private final SmpLink link;
    private final LeEncryption encryption;
    private final LinkPeer peer;
    private final Deque<SecurityDemand> demands = new ArrayDeque<>();
    private final Timer securityRequestTimer;
    private boolean encryptedAtRequest;
    private @Nullable Pairing pairing;
    /** Why no more commands may pass: a timeout, lost encryption, or the end of the link. */
    private @Nullable BluetoothException closed;

    Smp(SecurityContext context, SmpLink link, LeEncryption encryption, LinkPeer peer) {
        this.context = context;
        this.loop = context.loop();
        this.options = context.options();
        this.link = link;
        this.encryption = encryption;
        this.peer = peer;
        this.securityRequestTimer = loop.newTimer(() -> requestFailed(new PairingException(SecurityFailure.TIMEOUT)));
    }

    boolean isPairing() {
        return pairing != null;
    }

    void demand(SecurityDemand demand) {
        demands.add(demand);
        advance();
    }

    void receive(byte[] pdu) {
        SmpOpcode opcode = pdu.length == 0 ? null : SmpOpcode.of(pdu[0] & 0xFF);
        if (closed != null || opcode == null) {
            return; // reserved codes are ignored (3.3)
        }
        byte[] parameters = Arrays.copyOfRange(pdu, 1, pdu.length);
        if (opcode == SmpOpcode.PAIRING_FAILED) {
            refusedByPeer(parameters.length == 0 ? 0 : parameters[0] & 0xFF);
        } else if (parameters.length != opcode.length()) {
            refuse(SecurityFailure.INVALID_PARAMETERS, "the peer's " + opcode + " has the wrong length");
        } else if (opcode == (link.isCentral() ? SmpOpcode.PAIRING_REQUEST : SmpOpcode.SECURITY_REQUEST)) {
            refuse(SecurityFailure.COMMAND_NOT_SUPPORTED, "the peer sent " + opcode + " in the wrong role");
        } else if (opcode == SmpOpcode.SECURITY_REQUEST) {
            securityRequested(parameters[0]);
        } else if (pairing == null && opcode == SmpOpcode.PAIRING_REQUEST) {
            pairingRequested(parameters);
        } else if (pairing != null && opcode != SmpOpcode.KEYPRESS_NOTIFICATION) {
            pairing.channel().receive(opcode, parameters);
        }
    }

    /** As peripheral, the central may have answered our Security Request by encrypting. */
    void encryptionChanged() {
        if (!securityRequestTimer.isRunning()) {
            advance();
            return;
        }
        SecurityDemand demand = demands.element();
        if (encryption.level().satisfies(demand.level())) {
            securityRequestTimer.cancel();
            demands.remove().result().complete(encryption.level());
        } else if (encryptedAtRequest || !encryption.level().encrypted()) {
            requestFailed(new PairingException(
                    SecurityFailure.AUTHENTICATION_REQUIREMENTS,
                    "the central left the link " + encryption.level() + ", where it must be " + demand.level()));
        } else {
            securityRequestTimer.cancel(); // its stored key was too weak: asking again makes it pair
        }
        advance();
    }

    void linkEnded(Disconnection how) {
        closed = SecurityFailures.linkEnded(how);
        BluetoothException failure = encryption.linkEnded(how);
        securityRequestTimer.cancel();
        if (pairing != null) {
            pairing.channel().abandon(failure);
        }
        // A pairing that is only storing its bond goes on, and settles its own demand.
        while (pairing == null && !demands.isEmpty()) {
            demands.remove().result().completeExceptionally(failure);
        }
    }

    private void advance() {
        if (closed == null) {
            closed = encryption.lost().orElse(null);
        }
        while (pairing == null && !encryption.isBusy() && !securityRequestTimer.isRunning() && !demands.isEmpty()) {
            SecurityDemand demand = demands.element();
            if (demand.origin() != Origin.PAIR && encryption.level().satisfies(demand.level())) {
                demands.remove().result().complete(encryption.level());
            } else if (closed != null) {
                demands.remove().result().completeExceptionally(closed);
            } else if (!link.isCentral()) {
                sendSecurityRequest(demand);
            } else if (demand.origin() == Origin.PAIR || encryption.level().encrypted() || !encryptWithBond(demand)) {
                begin(demand).initiate();
            }
        }
    }

    /**
     * Starts encryption with the bond's key, if there is one. Even a key that is too weak is tried first: it shows that
     * the peer about to pair again owns the bond.
     */
    private boolean encryptWithBond(SecurityDemand demand) {
        Optional<Pending<SecurityLevel>> started = encryption.useBond();
        started.ifPresent(attempt -> attempt.whenComplete((level, failure) -> {
            if (failure != null && mayPairInstead(demand, failure)) {
                begin(demand).initiate();
            } else if (failure != null) {
                if (demand.origin() == Origin.PEER && closed == null) {
                    link.send(PairingChannel.refusal(failure));
                }
                failed(demand, failure, SecurityLevel.NONE);
            }
            advance();
        }));
        return started.isPresent();
    }

    /** A peer that needs MITM protection may have set a Just Works key aside. The new pairing may replace that one. */
    private boolean mayPairInstead(SecurityDemand demand, Throwable failure) {
        boolean upgrade = demand.level().authenticated()
                && context.canAuthenticate(peer.identity())
                && peer.keys().filter(keys -> !keys.level().authenticated()).isPresent();
        return (options.replaceBonds() || upgrade)
                && closed == null
                && EventLoop.unwrap(failure) instanceof PairingException e
                && e.reason() == SecurityFailure.BOND_LOST;
    }

    private void sendSecurityRequest(SecurityDemand demand) {
        // Asking for more than a sufficient bond has would make the central pair again.
        SecurityLevel wanted = peer.keys()
                .filter(keys -> encryption.hasKey())
                .map(keys -> keys.level())
                .filter(level -> demand.origin() != Origin.PAIR && level.satisfies(demand.level()))
                .orElse(null);
        boolean mitm = wanted != null
                ? demand.level().authenticated()
                : demand.level().authenticated() || options.agent().ioCapability() != IoCapability.NO_INPUT_NO_OUTPUT;
        boolean secureConnections = wanted != null ? wanted.secureConnections() : options.secureConnections();
        encryptedAtRequest = encryption.level().encrypted();
        securityRequestTimer.start(PairingChannel.TIMEOUT);
        link.send(SmpOpcode.SECURITY_REQUEST.pdu(
                (byte) PairingFeatures.authReq(options.bonding(), mitm, secureConnections)));
    }

    private void securityRequested(int authReq) {
        if (pairing != null || demands.stream().anyMatch(demand -> demand.origin() == Origin.PEER)) {
            return;
        }
        SecurityLevel wanted =
                (authReq & PairingFeatures.MITM) != 0 ? SecurityLevel.AUTHENTICATED : SecurityLevel.ENCRYPTED;
        // The bit only says "supported", so it counts as a demand only when the link is encrypted already.
        if ((authReq & PairingFeatures.SECURE_CONNECTIONS) != 0
                && options.secureConnections()
                && encryption.level().encrypted()) {
            wanted = wanted.withSecureConnections();
        }
        if (encryption.level().satisfies(wanted) && !encryption.isBusy()) {
            encryption.refresh().ifPresent(attempt -> attempt.whenComplete((level, failure) -> advance()));
        } else {
            demand(new SecurityDemand(Origin.PEER, wanted, loop.newPending()));
        }
    }

    private void pairingRequested(byte[] parameters) {
        if (securityRequestTimer.isRunning()) {
            securityRequestTimer.cancel();
        } else {
            demands.addFirst(new SecurityDemand(Origin.PEER, options.minimum(), loop.newPending()));
        }
        begin(demands.element()).respond(parameters);
    }

    private Pairing begin(SecurityDemand demand) {
        Pairing started = new Pairing(context, link, encryption, peer, demand);
        pairing = started;
        started.result().whenComplete((bonded, failure) -> {
            pairing = null;
            if (failure == null) {
                demands.remove(demand);
                LoggerFactory.getLogger(Smp.class)
                        .debug(
                                "paired with {}: {}, {}",
                                peer.identity(),
                                encryption.level(),
                                bonded ? "bonded" : "not bonded");
                loop.guard(() -> options.agent().paired(peer.identity(), encryption.level(), bonded));
                demand.result().complete(encryption.level());
            } else {
                failed(demand, failure, demand.level());
            }
            advance();
        });
        return started;
    }

    private void refuse(SecurityFailure reason, String why) {
        PairingException failure = new PairingException(reason, why);
        if (pairing != null) {
            pairing.channel().fail(failure);
        } else {
            link.send(PairingChannel.refusal(failure));
        }
    }

    private void refusedByPeer(int code) {
        SecurityFailure reason = SecurityFailure.of(code);
        PairingException failure = new PairingException(
                reason,
                String.format(Locale.ROOT, "the peer refused to pair (0x%02X): %s", code, reason.description()));
        if (pairing != null) {
            pairing.channel().abandon(failure);
        } else if (securityRequestTimer.isRunning()) {
            requestFailed(failure);
        }
    }

    private void requestFailed(PairingException failure) {
        securityRequestTimer.cancel();
        SecurityDemand demand = demands.element();
        failed(demand, failure, demand.level());
        advance();
    }

    /** Fails a demand, and the waiting ones that need the unreachable level or more, since they would fail too. */
    private void failed(SecurityDemand demand, Throwable thrown, SecurityLevel unreachable) {
        BluetoothException failure = SecurityFailures.explain(thrown, "the bond was not stored");
        if (failure instanceof PairingException e && e.reason() == SecurityFailure.TIMEOUT && closed == null) {
            closed = e;
        }
        List<SecurityDemand> failing = demands.stream()
                .filter(other -> other.equals(demand)
                        || (other.origin() == Origin.RAISE
                                && other.level().satisfies(unreachable)
                                && !encryption.level().satisfies(other.level())))
                .toList();
        demands.removeAll(failing);
        LoggerFactory.getLogger(Smp.class)
                .debug("securing the link to {} failed: {}", peer.identity(), failure.getMessage());
        loop.guard(() -> options.agent().failed(peer.identity(), failure));
        failing.forEach(each -> each.result().completeExceptionally(failure));
    }
}

package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gap.internal.radio.Activity;
import dev.airocbridge.gap.internal.radio.Radio;
import dev.airocbridge.gap.internal.radio.Step;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Makes LE connections, of which a controller tries one at a time. Direct attempts go first, in order. Background peers
 * are then sought all at once through the accept list or, if that is taken or too small, one by one in turns.
 */
public final class Initiator implements Activity {
    static final Duration TURN = Duration.ofSeconds(3);
    static final Duration RETRY_PAUSE = Duration.ofMillis(250);
    static final Duration CANCEL_TIME = Duration.ofSeconds(2);
    private static final String ADVICE =
            "Check that it is advertising and in range, and whether its address is public or random.";

    private final Radio radio;
    private final LinkTable links;
    private final Attempts attempts;
    private final Map<Address, ConnectOptions> background = new LinkedHashMap<>();
    private final Timer turn;
    private final Timer pause;
    private final Timer cancelling;
    private @Nullable Target running;
    private @Nullable Address lastAddress;

    /** Whom to connect to, and how. A null peer means every device on the accept list. */
    private record Target(@Nullable Address peer, ConnectOptions options, Address own) {}

    Initiator(Radio radio, LinkTable links) {
        this.radio = radio;
        this.links = links;
        EventLoop loop = radio.loop();
        attempts = new Attempts(loop, links, radio::advance);
        turn = loop.newTimer(this::onTurnOver);
        pause = loop.newTimer(radio::advance);
        cancelling = loop.newTimer(() -> {
            onStopped();
            radio.advance();
        });
    }

    void connect(Address peer, ConnectOptions options, LostLinks lost, Pending<Link> result) {
        Optional<Link> existing = links.find(peer, Transport.LE).filter(link -> !link.isClosing());
        if (existing.filter(Link::isEstablished).isPresent()) {
            result.complete(existing.get());
        } else {
            attempts.add(new Attempts.Attempt(peer, options, lost, ADVICE, result));
            existing.ifPresent(link -> attempts.completeWhenEstablished(link, () -> {}));
        }
    }

    boolean cancel(Address peer) {
        return attempts.cancel(peer);
    }

    /** Our own address in the latest attempt. */
    @Nullable
    Address lastAddress() {
        return lastAddress;
    }

    void addBackground(Address peer, ConnectOptions options) {
        background.put(peer, options);
    }

    boolean removeBackground(Address peer) {
        return background.remove(peer) != null;
    }

    /** The background peers that are not connected and that the controller can recognise, the next in turn first. */
    public Set<Address> absentPeers() {
        return background.keySet().stream()
                .filter(peer -> isAbsent(peer) && !radio.resolvingList().isLeftToHost(peer))
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** The background peers, sorted by address, so that the same ones stay in the resolving list. */
    @Override
    public Collection<Address> awaitedPeers() {
        return background.keySet().stream()
                .sorted(Comparator.comparingLong(Address::value))
                .toList();
    }

    private boolean isAbsent(Address peer) {
        return links.find(peer, Transport.LE).isEmpty();
    }

    @Override
    public boolean isRunning() {
        return running != null;
    }

    @Override
    public boolean usesAcceptList() {
        return running != null
                ? running.peer() == null
                : attempts.first(this::isAbsent).isEmpty();
    }

    @Override
    public @Nullable Step next(boolean paused) {
        Target target = paused ? null : target();
        if (running != null) {
            if (running.equals(target) || cancelling.isRunning()) {
                return null;
            }
            // Accepted or too late, LE Connection Complete tells how it ended; the timer is for when none comes.
            return Step.regardless(Command.of(Opcode.LE_CREATE_CONNECTION_CANCEL), () -> {
                if (running != null) {
                    cancelling.start(CANCEL_TIME);
                }
            });
        }
        if (target == null || pause.isRunning()) {
            return null;
        }
        Command create = radio.commands()
                .createConnection(
                        target.peer() == null ? null : radio.resolvingList().nameOf(target.peer()),
                        target.own().type(),
                        target.options());
        return new Step(create, () -> onRunning(target), failure -> onFailed(target, failure))
                .withUndo(Command.of(Opcode.LE_CREATE_CONNECTION_CANCEL));
    }

    private @Nullable Target target() {
        Address own = radio.address().current();
        Optional<Attempts.Attempt> direct = attempts.first(this::isAbsent);
        if (direct.isPresent()) {
            return new Target(direct.get().peer(), direct.get().options(), own);
        }
        Set<Address> absent = absentPeers();
        if (absent.isEmpty()) {
            return null;
        }
        Address first = absent.iterator().next();
        ConnectOptions options = Objects.requireNonNull(background.get(first));
        return new Target(radio.acceptList().holdsOnly(absent) ? null : first, options, own);
    }

    private void onRunning(Target target) {
        running = target;
        lastAddress = target.own();
        turn.start(TURN);
    }

    private void onTurnOver() {
        if (running != null) {
            sendToBack(running.peer());
            turn.start(TURN);
            radio.advance();
        }
    }

    private void sendToBack(@Nullable Address peer) {
        ConnectOptions options = peer == null ? null : background.remove(peer);
        if (peer != null && options != null) {
            background.put(peer, options);
        }
    }

    private void onStopped() {
        running = null;
        turn.cancel();
        cancelling.cancel();
    }

    private void onFailed(Target target, Throwable failure) {
        Address peer = target.peer();
        if (peer == null || !attempts.fail(peer, failure)) {
            sendToBack(peer);
            pause.start(TURN);
        }
    }

    /**
     * Gives a new link of either role to the attempts at its peer. A link that we initiated and nobody wants any more
     * is disconnected.
     */
    void onConnected(Link link) {
        boolean ours = link.role() == Role.CENTRAL && running != null;
        if (ours) {
            onStopped();
        }
        Runnable unwanted = ours && background.keySet().stream().noneMatch(peer -> links.leadsTo(link, peer))
                ? () -> link.disconnect(DisconnectReason.CANCEL)
                : () -> {};
        if (!attempts.completeWhenEstablished(link, unwanted)) {
            unwanted.run();
        }
    }

    /** LE Connection Complete with an error. */
    void onConnectionFailed(int status) {
        Target target = running;
        boolean cancelled = cancelling.isRunning() || status == HciStatus.UNKNOWN_CONNECTION;
        onStopped();
        if (target == null || cancelled) {
            return;
        }
        if (status == DisconnectReason.FAIL_ESTABLISH.code()) {
            sendToBack(target.peer());
            pause.start(RETRY_PAUSE);
        } else {
            onFailed(
                    target,
                    new DisconnectedException("no connection to " + target.peer(), new DisconnectReason(status)));
        }
    }

    @Override
    public void onFault(ControllerException fault) {
        onStopped();
        pause.cancel();
        attempts.failAll(fault);
    }
}

package dev.airocbridge.gap.internal.advertising;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.internal.Link;
import dev.airocbridge.gap.internal.radio.LeCommands;
import dev.airocbridge.gap.internal.radio.Radio;
import dev.airocbridge.gap.internal.radio.ResolvingList;
import dev.airocbridge.gap.internal.radio.Step;
import dev.airocbridge.gap.internal.radio.Waiters;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.time.Pending;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One advertising set: what is wanted of it, whether it is on the air, and when it resumes after a connection. */
final class AdvertisingSet {
    /** Added to Own_Address_Type, it lets the controller direct its advertising at a private address of the peer. */
    private static final int USE_RESOLVING_LIST = 2;

    private static final int NO_HANDLE = -1;

    private final int number;
    private final Radio radio;
    private final SetLimits limits;
    private final SetProgram program;
    private final Consumer<Address> onAir;
    private final Waiters starting = new Waiters();
    private final Waiters stopping = new Waiters();
    private @Nullable Request wanted;
    private volatile @Nullable Request running;
    /** The link that must end before advertising resumes. */
    private @Nullable Link heldBy;

    private boolean refused;

    /** With {@code Resume.NEVER}, the request that a connection has ended. It comes back if that link fails to establish. */
    private @Nullable Spent spent;

    /** Who may connect, by the last connectable request on the air; null if there was none. */
    private @Nullable Audience audience;

    private @Nullable Link lastLink;
    private int awaitedHandle = NO_HANDLE;

    private record Spent(Request request, Link by) {}

    /** The centrals that a request is meant for, and whether the controller lets others connect too. */
    private record Audience(Predicate<Address> members, boolean leftToHost) {}

    private record Request(Advertising advertising, boolean filtered) {
        /** Does the work of {@code equals}, which the JVM would first have to generate. */
        boolean isSameAs(@Nullable Request other) {
            return other != null && advertising.equals(other.advertising) && filtered == other.filtered;
        }
    }

    /**
     * Creates a set that is off.
     *
     * @param onAir is given our address whenever the set goes on the air
     */
    AdvertisingSet(int number, Radio radio, SetLimits limits, Consumer<Address> onAir) {
        this.number = number;
        this.radio = radio;
        this.limits = limits;
        this.onAir = onAir;
        this.program = new SetProgram(number, radio);
    }

    void start(Advertising advertising, boolean filtered, Pending<Void> result) {
        wanted = new Request(advertising, filtered || advertising.acceptListOnly());
        spent = null;
        heldBy = null;
        awaitedHandle = NO_HANDLE;
        refused = false;
        stopping.complete();
        starting.add(result);
    }

    void stop(Pending<Void> result) {
        spent = null;
        wanted = null;
        starting.complete();
        stopping.add(result);
    }

    boolean isRunning() {
        return running != null;
    }

    OptionalInt power() {
        return program.power();
    }

    boolean usesAcceptList() {
        Request now = running;
        return (now != null && now.filtered()) || (wanted != null && wanted.filtered());
    }

    Optional<Address> target() {
        return wanted == null ? Optional.empty() : wanted.advertising().target();
    }

    @Nullable
    Step next(boolean paused) {
        Request request = wanted;
        if (request == null || paused || heldBy != null || refused || awaitedHandle != NO_HANDLE) {
            Step step = isRunning() ? disable() : request == null ? program.removal() : null;
            if (step == null) {
                stopping.complete();
            }
            return step == null || isRunning() ? step : step.withUndo(enable(false));
        }
        Consumer<Throwable> failed = failure -> onRefused(request, failure);
        Optional<String> obstacle = limits.obstacleTo(request.advertising(), radio.commands());
        if (obstacle.isPresent()) {
            failed.accept(LeCommands.unsupported(obstacle.get()));
            return next(false);
        }
        Step question = limits.next(request.advertising(), failed);
        if (question != null) {
            return question;
        }
        SetProgram.Due due = program.next(setup(request), failed);
        if (due != null) {
            return !due.needsPause()
                    ? due.step()
                    : isRunning() ? disable() : due.step().withUndo(enable(false));
        }
        Audience meant = audienceOf(request);
        if (!isRunning()) {
            return new Step(enable(true), () -> onRunning(request, meant), failed).withUndo(enable(false));
        }
        onRunning(request, meant);
        return null;
    }

    /** Where the controller could not recognise a peer, the set is open to all, and {@link #turnsAway} decides. */
    private LeCommands.AdvertisingSetup setup(Request request) {
        ResolvingList resolving = radio.resolvingList();
        Optional<Address> target = request.advertising().target().filter(peer -> !resolving.isLeftToHost(peer));
        return new LeCommands.AdvertisingSetup(
                request.advertising(),
                radio.address().current().type().code()
                        | (target.filter(resolving::holds).isPresent() ? USE_RESOLVING_LIST : 0),
                target.map(resolving::nameOf).orElse(null),
                request.filtered()
                        && request.advertising().target().isEmpty()
                        && !radio.acceptList().needsHost());
    }

    private Audience audienceOf(Request request) {
        ResolvingList resolving = radio.resolvingList();
        Address target = request.advertising().target().orElse(null);
        if (target != null) {
            return new Audience(
                    central -> resolving.identityOf(central).equals(resolving.identityOf(target)),
                    resolving.isLeftToHost(target));
        }
        return request.filtered()
                ? new Audience(radio.acceptList()::contains, radio.acceptList().needsHost())
                : new Audience(central -> true, false);
    }

    private void onRunning(Request request, Audience meant) {
        running = request;
        if (request.advertising().mode() == Advertising.Mode.CONNECTABLE) {
            audience = meant;
            onAir.accept(radio.address().current());
        }
        if (request.isSameAs(wanted)) {
            starting.complete();
        }
    }

    private Step disable() {
        return Step.regardless(enable(false), this::onStopped);
    }

    private Command enable(boolean on) {
        return radio.commands().advertisingEnable(number, on);
    }

    private void onRefused(Request request, Throwable failure) {
        if (!request.isSameAs(wanted)) {
            return;
        }
        if (starting.isEmpty()) {
            // Most likely the controller has all the links that it can hold, and one must end first.
            LoggerFactory.getLogger(Advertiser.class).info("advertising is held up: {}", failure.getMessage());
            refused = true;
        } else {
            wanted = null;
            starting.fail(failure);
        }
    }

    boolean wasConnectable() {
        return audience != null;
    }

    /** Whether this central could have connected only because the controller's filter was off. */
    boolean turnsAway(Link link) {
        return audience != null && audience.leftToHost() && !audience.members().test(link.peerAddress());
    }

    /** Whether the set is on the air, or was until this link, for this central to connect to. */
    boolean invites(Link link) {
        Request now = running;
        boolean connectable = now == null ? awaits(link) : now.advertising().mode() == Advertising.Mode.CONNECTABLE;
        return connectable && audience != null && audience.members().test(link.peerAddress());
    }

    /** LE Advertising Set Terminated has named a link before its Connection Complete. The set stays off until that comes. */
    void await(int handle) {
        onStopped();
        awaitedHandle = starting.isEmpty() ? handle : NO_HANDLE;
    }

    boolean awaits(Link link) {
        return link.handle() == awaitedHandle;
    }

    /** Handles a central's connection, which has stopped the set if it was still on. A repeat changes nothing. */
    void onConnected(Link link) {
        if (link.equals(lastLink)) {
            return;
        }
        lastLink = link;
        awaitedHandle = NO_HANDLE;
        Request now = running;
        if (now != null && now.advertising().mode() != Advertising.Mode.CONNECTABLE) {
            return; // the link was made by what this set advertised before
        }
        onStopped();
        if (wanted != null && starting.isEmpty() && !turnsAway(link)) {
            switch (wanted.advertising().resume()) {
                case NEVER -> {
                    spent = new Spent(wanted, link);
                    wanted = null;
                }
                case AFTER_DISCONNECT -> heldBy = link;
                case ALWAYS -> {}
            }
        }
    }

    void onStopped() {
        running = null;
    }

    void retry() {
        refused = false;
    }

    void onClosed(Link link, DisconnectReason reason) {
        if (spent != null && link.equals(spent.by())) {
            wanted = reason.equals(DisconnectReason.FAIL_ESTABLISH) ? spent.request() : null;
            spent = null;
        }
        refused = false;
        if (link.equals(heldBy)) {
            heldBy = null;
        }
        if (link.equals(lastLink)) {
            lastLink = null;
        }
    }

    void onFault(ControllerException fault) {
        running = null;
        refused = false;
        audience = null;
        awaitedHandle = NO_HANDLE;
        program.forget();
        if (!starting.isEmpty()) {
            wanted = null;
        }
        starting.fail(fault);
        stopping.complete();
    }
}

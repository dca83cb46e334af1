package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.hci.engine.Hci;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Brings the controller to the wanted state, one command at a time. Calls only change what is wanted, and the next
 * command is chosen afresh after each reply, so no order of calls and events can leave the two apart. The same path
 * restores everything after a restart.
 */
public final class Radio {
    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

    private final Hci hci;
    private final EventLoop loop;
    private final List<Activity> activities = new ArrayList<>();
    private final OwnAddress address;
    private final Timer retry;
    private final Timer busyPause;
    private final ResolvingList resolvingList;
    private final AcceptList acceptList;
    private Supplier<Set<Address>> backgroundPeers = Set::of;
    private volatile ControllerInfo info;
    private @Nullable ControllerException fault;
    private @Nullable Step inFlight;
    private int busyRefusals;
    /** True from a restart until the wanted state has been restored. */
    private boolean restoring;

    public Radio(Hci hci, ControllerInfo info) {
        this.hci = hci;
        this.loop = hci.loop();
        this.info = info;
        this.address = new OwnAddress(info.address());
        this.resolvingList = new ResolvingList(loop, info);
        this.acceptList = new AcceptList(resolvingList);
        this.retry = loop.newTimer(this::onRetry);
        this.busyPause = loop.newTimer(this::advance);
    }

    /**
     * Sets what the controller is driven to do.
     *
     * @param inOrder the activities; the earlier ones get their commands, and room in the resolving list, first
     * @param peersForAcceptList those that get the accept list while the application has put nothing there
     */
    public void drive(List<Activity> inOrder, Supplier<Set<Address>> peersForAcceptList) {
        activities.addAll(inOrder);
        backgroundPeers = peersForAcceptList;
    }

    /**
     * The LE commands to use: the extended ones where the controller has them, unless the application has sent it a
     * legacy one itself.
     */
    public LeCommands commands() {
        if (!info.supports(LeFeature.EXTENDED_ADVERTISING)) {
            return LegacyCommands.FOR_OLDER_CHIP;
        }
        return hci.usesLegacyCommands() ? LegacyCommands.AFTER_RAW_COMMAND : new ExtendedCommands(info);
    }

    public ResolvingList resolvingList() {
        return resolvingList;
    }

    public Hci hci() {
        return hci;
    }

    public EventLoop loop() {
        return loop;
    }

    public ControllerInfo info() {
        return info;
    }

    public OwnAddress address() {
        return address;
    }

    public AcceptList acceptList() {
        return acceptList;
    }

    /** Changes what is wanted, on the loop. Fails while the controller is gone. */
    public <T extends @Nullable Object> Pending<T> start(Consumer<Pending<T>> change) {
        return loop.submit(result -> {
            if (fault != null) {
                throw fault;
            }
            change.accept(result);
            advance();
        });
    }

    /** Like {@link #start}, for something that only a controller with LE can do. */
    public <T extends @Nullable Object> Pending<T> startLe(Consumer<Pending<T>> change) {
        return start(result -> {
            info.requireLe();
            change.accept(result);
        });
    }

    /** Like {@link #start}, for stopping something, which a controller that is gone has done already. */
    public Pending<Void> stop(Consumer<Pending<Void>> change) {
        return loop.submit(result -> {
            change.accept(result);
            if (fault != null) {
                result.complete(null);
            }
            advance();
        });
    }

    public void advance() {
        if (inFlight != null || fault != null || busyPause.isRunning()) {
            return;
        }
        Step step = next();
        restoring &= step != null;
        if (step != null) {
            inFlight = step;
            hci.execute(step.command()).whenComplete((reply, failure) -> onReply(step, reply, failure));
        }
    }

    private @Nullable Step next() {
        Step pausingStep = address.next();
        if (pausingStep == null) {
            pausingStep = resolvingList.next(awaitedPeers(), address.current());
        }
        Step listStep = acceptList.next(backgroundPeers.get());
        boolean quiet = true;
        for (Activity activity : activities) {
            boolean paused = pausingStep != null || (listStep != null && activity.usesAcceptList());
            Step step = activity.next(paused);
            if (step != null) {
                return step;
            }
            quiet &= !(paused && activity.isRunning());
        }
        if (!quiet) {
            return null;
        }
        return pausingStep != null ? pausingStep : listStep;
    }

    private List<Address> awaitedPeers() {
        List<Address> peers = new ArrayList<>();
        activities.forEach(activity -> peers.addAll(activity.awaitedPeers()));
        peers.addAll(acceptList.inOrder());
        return peers;
    }

    @SuppressWarnings("ReferenceEquality") // it is this very step that must be in flight
    private void onReply(Step step, Reply reply, @Nullable Throwable failure) {
        Throwable cause = failure == null ? null : EventLoop.unwrap(failure);
        if (step != inFlight || (cause instanceof ControllerException lost && isFault(lost))) {
            return; // onFault deals with it, and keeps what is wanted
        }
        if (cause instanceof ControllerException unanswered) {
            if (restoring) { // failing the step would give up what is wanted, with no caller to hear of it
                hci.fail(unanswered);
                return;
            }
            retry.start(RETRY_PAUSE); // no event will announce the end of a silence, so try again later
        }
        if (cause instanceof HciException refusal && step.isBusy(refusal.status()) && busyRefusals++ < Busy.RETRIES) {
            waitOut(step, refusal);
            return;
        }
        busyRefusals = 0;
        if (cause == null) {
            step.onAccepted(reply);
        } else {
            step.failed().accept(cause);
        }
        inFlight = null;
        advance();
    }

    /**
     * Pauses after a busy refusal. The next step is then chosen afresh, and is this one again if it is still wanted.
     */
    private void waitOut(Step step, HciException refusal) {
        LoggerFactory.getLogger(Radio.class).debug("trying again: {}", refusal.getMessage());
        Command undo = step.undo();
        if (undo != null && refusal.status() == HciStatus.COMMAND_DISALLOWED) {
            hci.send(undo);
        }
        inFlight = null;
        busyPause.start(Busy.PAUSE);
    }

    private void onRetry() {
        activities.forEach(Activity::retry);
        advance();
    }

    private static boolean isFault(ControllerException failure) {
        return failure.kind() != ControllerException.Kind.COMMAND_TIMEOUT;
    }

    public void onFault(ControllerException cause) {
        fault = cause;
        busyRefusals = 0;
        busyPause.cancel();
        inFlight = null;
        address.onFault(cause);
        acceptList.onFault(cause);
        activities.forEach(activity -> activity.onFault(cause));
    }

    public void onRestart(ControllerInfo newInfo) {
        info = newInfo;
        resolvingList.onRestart(newInfo);
        fault = null;
        restoring = true;
        address.onRestart(newInfo.address());
        advance();
    }
}

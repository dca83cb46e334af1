package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.gap.internal.Gap;
import dev.airocbridge.gap.internal.Initiator;
import dev.airocbridge.gap.internal.PageScan;
import dev.airocbridge.gap.internal.Pager;
import dev.airocbridge.gap.internal.advertising.Advertiser;
import dev.airocbridge.gap.internal.scanning.Scanner;
import dev.airocbridge.hci.engine.Hci;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.spec.HciStatus;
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
    private final AcceptList acceptList = new AcceptList();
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
        this.retry = loop.newTimer(this::onRetry);
        this.busyPause = loop.newTimer(this::advance);
    }

    /** The initiator's background peers get the accept list while nothing else needs it. */
    public void drive(Advertiser advertiser, Scanner scanner, Initiator initiator) {
        activities.addAll(List.of(advertiser, scanner, initiator));
        backgroundPeers =
                () -> advertiser.usesAcceptList() || scanner.usesAcceptList() ? Set.of() : initiator.absentPeers();
    }

    /** In this order, because the controller must be set up before it pages. */
    public void driveBredr(PageScan pageScan, Pager pager) {
        activities.addAll(List.of(pageScan, pager));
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
            hci.execute(step.command()).whenComplete((reply, failure) -> onReply(step, failure));
        }
    }

    private @Nullable Step next() {
        Step addressStep = address.next();
        Step listStep = acceptList.next(backgroundPeers.get());
        boolean quiet = true;
        for (Activity activity : activities) {
            boolean paused = addressStep != null || (listStep != null && activity.usesAcceptList());
            Step step = activity.next(paused);
            if (step != null) {
                return step;
            }
            quiet &= !(paused && activity.isRunning());
        }
        if (!quiet) {
            return null;
        }
        return addressStep != null ? addressStep : listStep;
    }

    private void onReply(Step step, @Nullable Throwable failure) {
        Throwable cause = failure == null ? null : EventLoop.unwrap(failure);
        if (!step.equals(inFlight) || (cause instanceof ControllerException lost && isFault(lost))) {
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
            step.done().run();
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
        LoggerFactory.getLogger(Gap.class).debug("trying again: {}", refusal.getMessage());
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
        fault = null;
        restoring = true;
        address.onRestart(newInfo.address());
        advance();
    }
}

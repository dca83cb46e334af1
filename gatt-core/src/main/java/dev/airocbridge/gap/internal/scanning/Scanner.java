package dev.airocbridge.gap.internal.scanning;

import dev.airocbridge.gap.DutyCycle;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gap.internal.radio.Activity;
import dev.airocbridge.gap.internal.radio.LeCommands;
import dev.airocbridge.gap.internal.radio.LeCommands.ScanSetup;
import dev.airocbridge.gap.internal.radio.Radio;
import dev.airocbridge.gap.internal.radio.ResolvingList;
import dev.airocbridge.gap.internal.radio.Step;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.util.ByteReader;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One scan, shared by any number of listeners. The controller gets the most demanding of their settings, and
 * duplicates are filtered here, since a controller's filter would hide changed data.
 */
public final class Scanner implements Activity {
    private final Radio radio;
    private final List<Session> sessions = new CopyOnWriteArrayList<>();
    private final RecentAdvertisers heard = new RecentAdvertisers();
    private final Chains chains = new Chains(this::onWholeReport);
    private final AirAddresses airAddresses;
    private @Nullable ScanSetup programmed;
    private boolean running;
    private boolean refused;

    private final class Session implements Registration {
        final ScanOptions options;
        final Consumer<? super ScanResult> listener;
        final Consumer<ControllerException> onFault;
        final Pending<Registration> started;
        final RecentAdvertisers delivered = new RecentAdvertisers();
        volatile boolean closed;

        Session(
                ScanOptions options,
                Consumer<? super ScanResult> listener,
                Consumer<ControllerException> onFault,
                Pending<Registration> started) {
            this.options = options;
            this.listener = listener;
            this.onFault = onFault;
            this.started = started;
        }

        void offer(Sighting result) {
            boolean onItsPhy = options.phys().contains(result.phy() == Phy.LE_CODED ? Phy.LE_CODED : Phy.LE_1M);
            boolean listed = !options.acceptListOnly() || radio.acceptList().contains(result.address());
            if (!closed
                    && onItsPhy
                    && listed
                    && options.matches(result)
                    && (options.duplicates() || delivered.put(result))) {
                listener.accept(result);
            }
        }

        @Override
        public void close() {
            closed = true;
            radio.loop().execute(() -> {
                sessions.remove(this);
                radio.advance();
            });
        }
    }

    public Scanner(Radio radio) {
        this.radio = radio;
        airAddresses = new AirAddresses(radio.hci(), this::deliver);
    }

    public void start(ScanOptions options, Consumer<? super ScanResult> listener, Pending<Registration> result) {
        add(new Session(options, listener, fault -> {}, result));
    }

    private void add(Session session) {
        radio.commands().obstacleTo(session.options.phys()).ifPresent(obstacle -> {
            throw LeCommands.unsupported(obstacle);
        });
        sessions.add(session);
        refused = false;
    }

    /** Scans until the first result that passes the filters. */
    public void find(ScanOptions options, Duration timeout, Pending<ScanResult> result) {
        Pending<Registration> started = radio.loop().newPending();
        Session session = new Session(options, result::complete, result::completeExceptionally, started);
        add(session);
        Timer deadline = radio.loop()
                .newTimer(() -> result.completeExceptionally(new DeadlineException("no such device was heard within "
                        + timeout.toMillis() + " ms. Check that it is advertising, and not connected elsewhere.")));
        deadline.start(timeout);
        started.whenComplete((scan, failure) -> {
            if (failure != null) {
                result.completeExceptionally(failure);
            }
        });
        result.whenComplete((found, failure) -> {
            session.close();
            radio.loop().execute(deadline::cancel);
        });
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public boolean usesAcceptList() {
        return (running && programmed != null && programmed.filtered()) || (!sessions.isEmpty() && setup().filtered());
    }

    @Override
    public @Nullable Step next(boolean paused) {
        if (sessions.isEmpty() || paused || refused) {
            return running ? disable() : null;
        }
        ScanSetup setup = setup();
        List<Session> newcomers = newcomers();
        if (running) {
            // Some controllers report an advertiser only once a scan, so a new listener gets a new scan.
            return setup.equals(programmed) && newcomers.isEmpty() ? null : disable();
        }
        if (!setup.equals(programmed)) {
            return new Step(radio.commands().scanParameters(setup), () -> programmed = setup, this::onRefused)
                    .withUndo(enable(false));
        }
        return new Step(enable(true), () -> onRunning(newcomers), this::onRefused).withUndo(enable(false));
    }

    private void onRunning(List<Session> newcomers) {
        running = true;
        for (Session session : newcomers) {
            if (!session.started.complete(session)) {
                sessions.remove(session); // its caller has cancelled
            }
        }
    }

    private List<Session> newcomers() {
        return sessions.stream()
                .filter(session -> !session.started.isDone() || session.started.isCancelled())
                .toList();
    }

    private ScanSetup setup() {
        List<ScanOptions> all =
                sessions.stream().map(session -> session.options).toList();
        DutyCycle busiest = Collections.max(
                all.stream().map(ScanOptions::dutyCycle).toList(),
                Comparator.comparingDouble(duty ->
                        (double) duty.window().toNanos() / duty.interval().toNanos()));
        Set<Phy> phys = all.stream().flatMap(options -> options.phys().stream()).collect(Collectors.toSet());
        return new ScanSetup(
                all.stream().anyMatch(ScanOptions::active),
                busiest,
                radio.commands().obstacleTo(phys).isEmpty()
                        ? phys
                        : Set.of(Phy.LE_1M), // a restart can bring another chip
                radio.address().current().type(),
                all.stream().allMatch(ScanOptions::acceptListOnly)
                        && !radio.acceptList().needsHost());
    }

    private Step disable() {
        return Step.regardless(enable(false), () -> {
            running = false;
            chains.clear();
            if (sessions.isEmpty()) {
                heard.clear();
            }
        });
    }

    private Command enable(boolean on) {
        return radio.commands().scanEnable(on);
    }

    private void onRefused(Throwable failure) {
        programmed = null;
        if (!failNewcomers(failure)) {
            LoggerFactory.getLogger(Scanner.class).warn("scanning is held up: {}", failure.getMessage());
            refused = true;
        }
    }

    private boolean failNewcomers(Throwable failure) {
        List<Session> newcomers = newcomers();
        sessions.removeAll(newcomers);
        newcomers.forEach(session -> session.started.completeExceptionally(failure));
        return !newcomers.isEmpty();
    }

    /**
     * Lets a refused scan try again. It is also called when a link or an attempt has ended, which may leave the
     * controller room.
     */
    @Override
    public void retry() {
        refused = false;
    }

    /** LE Advertising Report, or its extended form. Controllers send each report whole, one after another. */
    public void onReports(ByteReader in, boolean extended) {
        for (int count = in.u8(); count > 0; count--) {
            (extended ? Optional.of(Report.readExtended(in)) : Report.readLegacy(in)).ifPresent(chains::add);
        }
    }

    private void onWholeReport(Report report) {
        if (sessions.isEmpty()) {
            return;
        }
        ResolvingList resolving = radio.resolvingList();
        Sighting last = heard.get(new RecentAdvertisers.Key(report.address(), report.set()));
        Sighting result = Sighting.of(report, resolving.identityOf(report.address()), last);
        heard.put(result);
        if (report.resolved() && resolving.holds(report.address())) {
            airAddresses.restore(result);
        } else {
            deliver(result);
        }
    }

    private void deliver(Sighting result) {
        sessions.forEach(session -> radio.loop().guard(() -> session.offer(result)));
    }

    @Override
    public void onFault(ControllerException fault) {
        running = false;
        refused = false;
        programmed = null;
        chains.clear();
        failNewcomers(fault);
        sessions.forEach(session -> session.onFault.accept(fault));
    }
}

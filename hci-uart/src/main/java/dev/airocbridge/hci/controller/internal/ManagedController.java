package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.airoc.PatchReport;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.engine.Hci;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.engine.HciListener;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Meters;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.time.internal.Closing;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.transport.H5Config;
import dev.airocbridge.hci.transport.H5Transport;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A controller over its whole life: it connects each new engine, also after recovery, to the host stack and the
 * listeners.
 */
public final class ManagedController implements Controller, Hci {

    private final ControllerOptions options;
    private final TimeSource time;
    private final EventLoop loop;
    private final CommandKinds kinds = new CommandKinds();
    private final Session session;
    private final Recovery recovery;
    private final Listeners<Event> eventListeners;
    private final Listeners<ControllerException> faultListeners;
    private final Listeners<ControllerInfo> recoveryListeners;
    private final Pending<Void> closed;
    private final Closing closing;
    private final Timer tick;

    /** The attempts of the present recovery that got as far as opening the port. */
    private final AtomicInteger attempts = new AtomicInteger();

    private volatile ControllerOptions startOptions;
    private volatile Startup.Result current;
    private volatile int foundAtBaud;

    private volatile @Nullable HostStack stack;
    private @Nullable Watchdog watchdog;

    private ManagedController(ControllerOptions options, Session session, Startup.Result started) {
        this.options = options;
        this.session = session;
        startOptions = options;
        current = started;
        foundAtBaud = started.foundAtBaud();
        loop = session.loop();
        time = loop.time();
        eventListeners = new Listeners<>(loop);
        faultListeners = new Listeners<>(loop);
        recoveryListeners = new Listeners<>(loop);
        closed = loop.newPending();
        closing = new Closing(time, this::shutDown);
        tick = loop.newTimer(this::onTick);
        recovery = new Recovery(
                loop,
                this::restart,
                this::onRestarted,
                reason -> LoggerFactory.getLogger(Controller.class).warn("not back yet: {}", reason),
                closed::completeExceptionally);
    }

    public static ManagedController open(ControllerOptions options) {
        Session session = Session.open(options);
        try {
            Startup.Result started = ResetPolicy.open(session, options, engine -> Startup.run(engine, options, null));
            ManagedController controller = new ManagedController(options, session, started);
            controller.loop.execute(controller::watch);
            controller.listen(); // here, so that no event that comes after open() returns is lost
            return controller;
        } catch (RuntimeException | Error e) {
            session.close();
            throw e;
        }
    }

    /** Attaches the host stack, which hears events before any listener does. */
    public void attach(HostStack hostStack) {
        if (stack != null) {
            throw new IllegalStateException("this controller has a host already");
        }
        stack = hostStack;
    }

    public HciEngine engine() {
        return current.engine();
    }

    public Meters meters() {
        return session.meters();
    }

    private @Nullable RestartMarker marker() {
        return current.detectsRestart() ? RestartMarker.of(info()) : null;
    }

    private void watch() {
        watchdog = new Watchdog(engine(), options.recovery(), marker());
        tick.start(Watchdog.TICK);
    }

    private void listen() {
        engine().setListener(new EngineListener(engine()));
    }

    private void onTick() {
        tick.start(Watchdog.TICK);
        session.flushCapture();
        if (watchdog != null) {
            watchdog.tick(stack != null);
        }
    }

    private Startup.Result restart() {
        session.reconnect();
        try {
            Startup.Result started = ResetPolicy.recover(
                    session,
                    startOptions,
                    attempts.incrementAndGet(),
                    engine -> Startup.run(engine, startOptions, current.patch().orElse(null)));
            attempts.set(0);
            return started;
        } catch (RuntimeException | Error e) {
            session.engine().close();
            throw e;
        }
    }

    private void onRestarted(Startup.Result started) {
        if (closing.isAsked()) {
            return;
        }
        session.count(HciMetric.RECOVERIES);
        if (started.foundAtBaud() != engine().settings().baud()) { // else it is only the speed that we had set
            foundAtBaud = started.foundAtBaud();
        }
        kinds.onReset();
        current = started;
        watch();
        listen();
        HostStack host = stack;
        if (host != null) {
            host.onRestart(started.info());
        }
        recoveryListeners.fire(started.info());
    }

    @Override
    public ControllerOptions options() {
        return options;
    }

    @Override
    public ControllerInfo info() {
        return current.info();
    }

    @Override
    public Optional<PatchReport> patchReport() {
        return current.patch();
    }

    @Override
    public LineSettings line() {
        return engine().settings();
    }

    @Override
    public Optional<H5Settings> h5() {
        if (!(engine().transport() instanceof H5Transport h5)) {
            return Optional.empty();
        }
        H5Config agreed = h5.agreed();
        return Optional.of(new H5Settings(agreed.window(), agreed.crc(), agreed.outOfFrameFlowControl()));
    }

    @Override
    public boolean isUart() {
        return engine().channel().isUart();
    }

    @Override
    public boolean isRemote() {
        return engine().channel().isRemote();
    }

    @Override
    public OptionalInt latencyTimerMillis() {
        return engine().channel().latencyTimerMillis();
    }

    @Override
    public List<String> warnings() {
        return current.warnings();
    }

    @Override
    public Timebase timebase() {
        return time;
    }

    @Override
    public EventLoop loop() {
        return loop;
    }

    @Override
    public @Nullable AclLink link(int handle) {
        return engine().link(handle);
    }

    @Override
    public void fail(ControllerException reason) {
        engine().fail(reason);
    }

    @Override
    public Pending<Reply> sendAbout(AclLink link, Command command) {
        return engine().sendAbout(link, command);
    }

    @Override
    public Pending<Reply> send(Command command) {
        HciEngine engine = engine();
        Optional<Command> mixedWith = kinds.add(command);
        if (mixedWith.isPresent() && stack != null && info().supports(LeFeature.EXTENDED_ADVERTISING)) {
            return loop.failed(new ControllerException(
                    Kind.UNSUPPORTED,
                    command + " was not sent: it follows " + mixedWith.get() + ", and a chip takes either the legacy or"
                            + " the extended commands for advertising, scanning and connecting until it is reset."));
        }
        RestartMarker marker = marker();
        if (marker != null) {
            Watchdog.checkBefore(command, engine, marker);
        }
        Pending<Reply> reply = engine.send(command);
        if (stack != null && command.opcode() == Opcode.RESET.code()) {
            reply.whenComplete((answer, failure) -> {
                attempts.set(failure == null ? ResetPolicy.CHIP_IS_WELL : 0);
                engine.fail(new ControllerException(Kind.RESET, engine.name() + " was sent Reset"));
            });
        } else if (command.opcode() == Opcode.RESET.code()) {
            setUpAfterReset(engine);
        }
        return reply;
    }

    private void setUpAfterReset(HciEngine engine) {
        kinds.onReset();
        Capabilities.unmasking(info()).forEach(engine::send);
        RestartMarker marker = marker();
        if (marker != null) {
            marker.setAgain(engine);
        }
    }

    @Override
    public boolean usesLegacyCommands() {
        return kinds.usesLegacy();
    }

    @Override
    public void changeBaud(int baud) {
        if (!info().version().isAiroc() || !isUart()) {
            throw new ControllerException(Kind.UNSUPPORTED, "only an AIROC chip on a serial port can change its speed");
        }
        try {
            BaudSwitch.to(engine(), baud, ChipFinder.VERSION);
        } finally {
            if (options.transport() == TransportKind.H5) { // a failed switch may have linked again, which is a reset
                setUpAfterReset(engine());
            }
        }
        startOptions = options.withPreferredBaud(baud);
    }

    @Override
    public Registration onEvent(Consumer<? super Event> listener) {
        return eventListeners.add(listener);
    }

    @Override
    public Registration onFault(Consumer<? super ControllerException> listener) {
        return faultListeners.add(listener);
    }

    @Override
    public Registration onRecovery(Consumer<? super ControllerInfo> listener) {
        return recoveryListeners.add(listener);
    }

    @Override
    public Pending<Void> closed() {
        return closed.view();
    }

    @Override
    public long metric(HciMetric metric) {
        return session.metric(metric);
    }

    @Override
    public Optional<BluetoothException> captureFailure() {
        return session.captureFailure();
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        session.bindTo(registry);
    }

    @Override
    public void close() {
        closing.run();
    }

    private void shutDown() {
        HciEngine engine = engine();
        try {
            if (engine.fault().isEmpty()) {
                ChipShutdown.run(engine, foundAtBaud);
            } else if (recovery.stop(() -> session.engine().close())) {
                ChipShutdown.runAfterFault(session, engine, foundAtBaud);
            }
        } finally {
            session.close();
            loop.execute(() -> closed.complete(null));
        }
        time.awaitQuietly(closed, ChipShutdown.REPLY_TIME);
    }

    private final class EngineListener implements HciListener {
        private final HciEngine engine;

        EngineListener(HciEngine engine) {
            this.engine = engine;
        }

        @Override
        public void onEvent(Event event) {
            HostStack host = stack;
            try {
                if (host != null) {
                    host.onEvent(event);
                }
            } finally {
                eventListeners.fire(event);
            }
        }

        @Override
        public void onLateReply(Reply reply) {
            if (stack != null) {
                Watchdog.checkLate(reply, engine);
            }
        }

        @Override
        public void onFault(ControllerException fault) {
            watchdog = null;
            HostStack host = stack;
            if (host != null) {
                host.onFault(fault);
            }
            if (closing.isAsked()) {
                return;
            }
            session.count(HciMetric.FAULTS);
            faultListeners.fire(fault);
            if (options.recovery()) {
                recovery.begin();
            } else {
                closed.completeExceptionally(fault);
                time.background("airoc-close", engine::close); // frees the port's name for a replugged adapter
            }
        }
    }
}

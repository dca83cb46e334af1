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
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.metrics.internal.Meters;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.snoop.BtsnoopWriter;
import dev.airocbridge.hci.snoop.Capture;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.transport.H5Config;
import dev.airocbridge.hci.transport.H5Transport;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A controller over its whole life: one engine after another, with the loop, counters and capture that outlast them. */
public final class ManagedController implements Controller, Hci {
    private static final Duration RETRY_PAUSE = Duration.ofMillis(500);
    private static final Duration FAREWELL_TIME = Duration.ofMillis(400);

    private final ControllerOptions options;
    private final TimeSource time;
    private final EventLoop loop;
    private final Counters<HciMetric> counters = new Counters<>(HciMetric.class);
    private final @Nullable BtsnoopWriter capture;
    private final Meters meters;
    private final Listeners<Event> eventListeners;
    private final Listeners<ControllerException> faultListeners;
    private final Listeners<ControllerInfo> recoveryListeners;
    private final Pending<Void> closed;
    private final AtomicBoolean closing = new AtomicBoolean();
    private final Timer tick;
    private final Timer retry;
    private volatile ControllerOptions startOptions;
    private volatile Startup.Result current;
    private volatile int foundAtBaud;
    private volatile @Nullable HciEngine starting;
    private volatile @Nullable HostStack stack;
    private @Nullable Watchdog watchdog;

    private ManagedController(ControllerOptions options) {
        this.options = options;
        startOptions = options;
        time = TimeSource.of(options.port().timebase());
        capture =
                options.capture().map(file -> BtsnoopWriter.create(file, time)).orElse(null);
        loop = time.newLoop("airoc-stack " + options.port().name());
        meters = new Meters(options.port().name());
        eventListeners = new Listeners<>(loop);
        faultListeners = new Listeners<>(loop);
        recoveryListeners = new Listeners<>(loop);
        closed = loop.newPending();
        tick = loop.newTimer(this::onTick);
        retry = loop.newTimer(this::recover);
        try {
            current = start(null);
            foundAtBaud = current.foundAtBaud();
        } catch (RuntimeException e) {
            release();
            throw e;
        }
    }

    public static ManagedController open(ControllerOptions options) {
        ManagedController controller = new ManagedController(options);
        controller.loop.execute(() -> controller.adopt(controller.current));
        return controller;
    }

    private Startup.Result start(@Nullable PatchReport earlier) {
        HciEngine engine = HciEngine.open(
                options.port(), options.line(), loop, counters, capture == null ? Capture.NONE : capture);
        starting = engine;
        try {
            return Startup.run(engine, startOptions, earlier);
        } catch (RuntimeException e) {
            engine.close();
            throw e;
        }
    }

    /** Joins the host stack, which hears events before any listener does. */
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
        return meters;
    }

    private void adopt(Startup.Result started) {
        current = started;
        watchdog = new Watchdog(started.engine(), options.recovery(), started.marked());
        started.engine().setListener(new EngineListener(started.engine()));
        tick.start(Watchdog.TICK);
    }

    private void onTick() {
        tick.start(Watchdog.TICK);
        if (capture != null) {
            capture.flush();
        }
        if (watchdog != null) {
            watchdog.tick(stack != null);
        }
    }

    /** One attempt. The pause is a timer, since on a virtual clock a loop here would never return to the test. */
    private void recover() {
        time.background("airoc-recovery", () -> {
            engine().close();
            try {
                if (!closing.get()) {
                    Startup.Result started = start(current.patch().orElse(null));
                    if (closing.get()) {
                        started.engine().close();
                    } else {
                        loop.execute(() -> onRecovery(started));
                    }
                }
            } catch (BluetoothException e) {
                LoggerFactory.getLogger(Controller.class).debug("recovery goes on: {}", e.getMessage());
                loop.execute(() -> retry.start(RETRY_PAUSE));
            }
        });
    }

    private void onRecovery(Startup.Result started) {
        counters.increment(HciMetric.RECOVERIES);
        if (started.foundAtBaud() != engine().settings().baud()) { // else it was only where we had put it
            foundAtBaud = started.foundAtBaud();
        }
        adopt(started);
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
    public Pending<Reply> send(Command command) {
        HciEngine engine = engine();
        if (current.marked() && options.transport() == TransportKind.H4) {
            Watchdog.checkBefore(command, engine);
        }
        Pending<Reply> reply = engine.send(command);
        if (stack != null && command.opcode() == Opcode.RESET.code()) {
            reply.whenComplete((answer, failure) ->
                    engine.fail(new ControllerException(Kind.RESET, engine.name() + " was sent Reset")));
        } else if (command.opcode() == Opcode.RESET.code()) {
            Capabilities.unmasking(info()).forEach(engine::send);
        }
        return reply;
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
                Capabilities.unmasking(info()).forEach(engine()::send);
            }
        }
        startOptions = options.withPreferredBaud(baud);
    }

    @Override
    public Registration onEvent(Consumer<Event> listener) {
        return eventListeners.add(listener);
    }

    @Override
    public Registration onFault(Consumer<ControllerException> listener) {
        return faultListeners.add(listener);
    }

    @Override
    public Registration onRecovery(Consumer<ControllerInfo> listener) {
        return recoveryListeners.add(listener);
    }

    @Override
    public Pending<Void> closed() {
        return closed;
    }

    @Override
    public long metric(HciMetric metric) {
        engine().acl().account(time.nanoTime());
        return metric == HciMetric.CALLBACK_FAILURES ? loop.callbackFailures() : counters.get(metric);
    }

    @Override
    public Optional<BluetoothException> captureFailure() {
        return capture == null ? Optional.empty() : capture.failure();
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        for (HciMetric metric : HciMetric.values()) {
            meters.counter(registry, metric, () -> metric(metric));
        }
        meters.gauge(
                registry,
                "airoc.hci.acl.outstanding",
                "ACL packets in the controller",
                () -> engine().acl().outstanding());
        meters.gauge(registry, "airoc.hci.ring.backlog", "Packets that wait for the stack", () -> engine().backlog());
    }

    @Override
    public void close() {
        if (!time.mayWait()) {
            time.background("airoc-close", this::close);
            return;
        }
        if (!closing.compareAndSet(false, true)) {
            return;
        }
        HciEngine engine = engine();
        boolean interrupted = Thread.interrupted();
        try {
            sayFarewell(engine);
        } catch (BluetoothException | CancellationException e) {
            LoggerFactory.getLogger(Controller.class).debug("closing without a reset: {}", e.getMessage());
        } finally {
            engine.close();
            HciEngine last = starting;
            if (last != null) {
                last.close();
            }
            loop.execute(() -> closed.complete(null));
            release();
        }
        closed.awaitDone(FAREWELL_TIME);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Stops whatever the radio is doing, and leaves the chip where the next program will look for it. */
    private void sayFarewell(HciEngine engine) {
        if (engine.fault().isEmpty()) {
            engine.setStrict(false);
            engine.send(Command.of(Opcode.RESET)).await(FAREWELL_TIME);
            H5Start.drain(engine);
            BaudSwitch.leaveAt(engine, foundAtBaud);
        }
    }

    private void release() {
        loop.close();
        meters.close();
        if (capture != null) {
            capture.close();
        }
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

        /** The host took the command for lost, so it may now advertise, connect or encrypt without knowing. */
        @Override
        public void onLateReply(Reply reply) {
            String name = Opcode.describe(reply.opcode());
            boolean onlyReads = Opcode.of(reply.opcode())
                    .filter(known -> known.name().contains("READ_"))
                    .isPresent();
            if (stack != null && reply.isSuccess() && !onlyReads) {
                engine.fail(new ControllerException(
                        Kind.STALLED,
                        engine.name() + " stalled, and carried out " + name + " after its deadline, so its state is"
                                + " unknown. Check the RTS/CTS wiring and the chip's power."));
            }
        }

        @Override
        public void onFault(ControllerException fault) {
            watchdog = null;
            HostStack host = stack;
            if (host != null) {
                host.onFault(fault);
            }
            if (closing.get()) {
                return;
            }
            counters.increment(HciMetric.FAULTS);
            faultListeners.fire(fault);
            if (options.recovery()) {
                recover();
            } else {
                closed.completeExceptionally(fault);
                time.background("airoc-close", engine::close); // frees the port's name for a replugged adapter
            }
        }
    }
}

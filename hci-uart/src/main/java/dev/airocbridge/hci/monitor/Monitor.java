package dev.airocbridge.hci.monitor;

import dev.airocbridge.hci.airoc.internal.WicedHci;
import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.monitor.MonitorEvent.Frame;
import dev.airocbridge.hci.monitor.MonitorEvent.Line;
import dev.airocbridge.hci.monitor.internal.BoardLine;
import dev.airocbridge.hci.monitor.internal.EventDecoder;
import dev.airocbridge.hci.monitor.internal.EventWords;
import dev.airocbridge.hci.monitor.internal.FrameSender;
import dev.airocbridge.hci.monitor.internal.PortReader;
import dev.airocbridge.hci.monitor.internal.SpeedFinder;
import dev.airocbridge.hci.monitor.internal.Waits;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.snoop.Capture;
import dev.airocbridge.hci.snoop.CaptureWriter;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.Closing;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Listeners;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Listens to a board that runs its own application, on its HCI port or its log port. It sends nothing unless it is asked
 * to, and never plain HCI. Safe for any thread; on a virtual clock, use the clock's thread.
 *
 * <pre>{@code
 * try (Monitor monitor = Monitor.open(Port.of("/dev/ttyUSB0"))) {
 *     monitor.expect("advertising started", Duration.ofSeconds(10)).await();
 * }
 * }</pre>
 *
 * <p>A crash cannot pass unnoticed. It fails whatever waits, or else the next wait, or else {@link #close()}, with a
 * {@link CrashException}. If the port is lost, every wait fails with a {@link ControllerException}.
 *
 * <p>A byte at the wrong speed can leave an application deaf. So unless the options name the speed, a call that sends
 * first waits up to 3 s for the speed to be found, and otherwise fails with an IllegalArgumentException.
 */
public final class Monitor implements AutoCloseable {
    /** The longest payload of a WICED HCI frame in either direction, in bytes. */
    public static final int LONGEST_PAYLOAD = WicedHci.LONGEST_PAYLOAD;

    private static final Duration CLOSE_TIME = Duration.ofSeconds(1);

    private final BoardLine line;
    private final EventLoop loop;
    private final @Nullable CaptureWriter capture;
    private final Listeners<MonitorEvent> listeners;
    private final Waits waits;
    private final SpeedFinder speed;
    private final PortReader reader;
    private final FrameSender sender;
    private final Closing closing;

    private Monitor(MonitorOptions options, TimeSource time, BoardLine line, @Nullable CaptureWriter capture) {
        String name = options.port.name();
        this.line = line;
        this.capture = capture;
        loop = time.newLoop("airoc-monitor " + name);
        listeners = new Listeners<>(loop);
        options.listeners.forEach(listeners::add);
        waits = new Waits(name, loop);
        EventDecoder decoder = new EventDecoder(time.nanoTime(), capture == null ? Capture.NONE : capture, event -> {
            listeners.fire(event);
            waits.accept(event);
        });
        speed = new SpeedFinder(line, options.findsSpeed, decoder);
        reader = new PortReader(line, loop, speed, waits::end);
        sender = new FrameSender(line, loop, speed, waits);
        closing = new Closing(time, this::shutDown);
    }

    /** Opens the port with the default options. */
    public static Monitor open(Port port) {
        return open(MonitorOptions.of(port));
    }

    /**
     * Opens the port, and starts to listen.
     *
     * @throws ControllerException if the port cannot be opened
     * @throws dev.airocbridge.hci.error.BadFileException if the capture cannot be written
     */
    public static Monitor open(MonitorOptions options) {
        TimeSource time = TimeSource.of(options.port.timebase());
        CaptureWriter capture = options.capture == null ? null : CaptureWriter.openWithText(options.capture, time);
        BoardLine line;
        try {
            line = new BoardLine(options.port, options.line);
        } catch (RuntimeException e) {
            if (capture != null) {
                capture.abandon();
            }
            throw e;
        }
        if (capture != null) {
            capture.begin();
        }
        Monitor monitor = new Monitor(options, time, line, capture);
        monitor.reader.start();
        return monitor;
    }

    /** Adds a listener for later events. It runs on the monitor's thread, and must not wait. */
    public Registration onEvent(Consumer<? super MonitorEvent> listener) {
        return listeners.add(listener);
    }

    /** The speed that was given or found. Empty while it is unknown, and where there is no UART. */
    public OptionalInt baud() {
        return speed.baud();
    }

    /** Like {@link #expect(Pattern, Duration)}, with a regular expression. */
    public Pending<Line> expect(String regex, Duration timeout) {
        return expect(Pattern.compile(regex), timeout);
    }

    /**
     * The next line in which the pattern is found. The search starts after the line that last matched, so it finds a line
     * that came before this call too. It fails with a {@link DeadlineException} when the time is up; but if a crash dump
     * is arriving then, it waits for that.
     */
    public Pending<Line> expect(Pattern pattern, Duration timeout) {
        return waits.line(pattern, timeout);
    }

    /** Completes once that time has passed without a crash. */
    public Pending<Void> watch(Duration time) {
        return waits.quiet(time);
    }

    /**
     * Waits for a crash, in a test that provokes one. It gives a crash that no wait has reported yet, or else the next.
     */
    public Pending<Crash> expectCrash(Duration timeout) {
        return waits.crash(timeout);
    }

    /**
     * Asks for the version, such as {@code SDK 1.1.0.225 on a CYW20819}. Most applications have no code for this or the
     * other commands, and the result then fails with a {@link DeadlineException} after 2 s.
     */
    public Pending<String> version() {
        return sender.ask("the version request", WicedHci.VERSION, new byte[0], WicedHci.VERSION)
                .map(Frame::payload)
                .map(payload -> WicedHci.version(payload).orElse(Bytes.hex(payload)));
    }

    /** Asks for text and HCI traces, in frames on this port. It fails if the application refuses or does not answer. */
    public Pending<Void> enableTraces() {
        return sender.ask("Trace Enable", WicedHci.TRACE_ENABLE, new byte[] {1, 1}, WicedHci.STATUS_EVENT)
                .map(Frame::payload)
                .then(status -> {
                    Pending<Void> result = loop.newPending();
                    if (status.length > 0 && status[0] == 0) {
                        result.complete(null);
                    } else {
                        result.completeExceptionally(new BluetoothException(
                                "the application refused Trace Enable: " + EventWords.status(status)));
                    }
                    return result;
                });
    }

    /**
     * Sends the WICED reset command, and blocks for a quarter of a second. RTS is off meanwhile, or the chip might start
     * in download mode. Lines from before no longer count for {@link #expect}. Not every application announces its start.
     */
    public void restart() {
        sender.ready().await();
        restart(BoardReset.of(mode -> send(WicedHci.RESET, new byte[0]).await()));
    }

    /**
     * Pulses the board's reset pin for a normal start, and blocks meanwhile. It sends nothing, and goes on listening. Lines
     * from before no longer count for {@link #expect}.
     *
     * @throws ControllerException if the reset fails, or takes the port away for more than 10 s
     */
    public void restart(BoardReset reset) {
        waits.forgetLines();
        if (line.reset(reset)) {
            reader.start();
        }
    }

    /**
     * Sends one WICED frame, and completes once it is written. Any answer comes as an event.
     *
     * @throws IllegalArgumentException if the opcode has more than 16 bits, or the payload more than 2,048 bytes
     */
    public Pending<Void> send(int opcode, byte[] payload) {
        Require.inRange("the opcode", opcode, 0, 0xFFFF);
        Require.inRange("the payload's length", payload.length, 0, LONGEST_PAYLOAD);
        return sender.send(WicedHci.frame(opcode, payload));
    }

    /** Why the capture is incomplete, if one was asked for and is. It is final after {@link #close()}. */
    public Optional<BluetoothException> captureFailure() {
        return capture == null ? Optional.empty() : capture.failure();
    }

    /**
     * Reports an unfinished line or dump as it stands, and closes the port and the capture.
     *
     * @throws CrashException if there was a crash that no wait has reported
     */
    @Override
    public void close() {
        closing.run();
        Optional<CrashException> unreported = waits.takeUnreported();
        if (unreported.isPresent()) {
            throw unreported.get();
        }
    }

    private void shutDown() {
        loop.time().awaitQuietly(reader.close(), CLOSE_TIME);
        loop.close();
        if (capture != null) {
            capture.close();
        }
    }
}

package dev.airocbridge.hci.probe;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.airoc.internal.ChipQueries;
import dev.airocbridge.hci.airoc.internal.WicedHci;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.controller.internal.BaudSwitch;
import dev.airocbridge.hci.controller.internal.ChipFinder;
import dev.airocbridge.hci.controller.internal.RomLoader;
import dev.airocbridge.hci.controller.internal.Session;
import dev.airocbridge.hci.controller.internal.Startup;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.port.LineSettings.Parity;
import dev.airocbridge.hci.probe.ProbeResult.State;
import dev.airocbridge.hci.spec.HciException;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.slf4j.LoggerFactory;

/**
 * Says what is on a port, within 8 s and the time of any firmware download. It listens first, and sends nothing to a
 * board that it recognises by its traces. Otherwise it sends HCI Reset at each usual speed and, if that is not answered,
 * Read RAM for a loader, a WICED version request and an H5 SYNC. It blocks, so it is for any thread but the stack's.
 */
public final class Probe {
    private static final byte[] SYNC = Bytes.parseHex("C0 00 2F 00 D0 01 7E C0");
    private static final byte[] HARDWARE_ERROR = Bytes.parseHex("04 10 01 00");
    private static final Duration QUICK_REPLY_TIME = Duration.ofMillis(110);
    private static final Duration LISTEN_TIME = Duration.ofMillis(120);
    private static final Duration NETWORK_LISTEN_TIME = Duration.ofMillis(600);

    /** A port that sends nonsense slowly takes long to listen to. After this time no further speed is tried on it. */
    private static final Duration LAST_START = Duration.ofMillis(5800);

    private static final Duration SLOW_REPLY_TIME = Duration.ofMillis(700);
    /** Opening a port, or changing its speed, can leave a byte or two. */
    private static final int GLITCH_BYTES = 3;

    private static final int TRIES_AT_FIRST_SPEED = 3;
    private static final int TRIES_WITHOUT_UART = 12;

    private final HciEngine engine;
    private final ControllerOptions options;
    private final Listener listener;
    private final boolean uart;
    private final List<Integer> tried = new ArrayList<>();
    private final List<Heard> unexplained = new ArrayList<>();
    private boolean talks;

    private Probe(HciEngine engine, ControllerOptions options) {
        this.engine = engine;
        this.options = options;
        this.listener = new Listener(engine);
        this.uart = engine.channel().isUart();
    }

    /**
     * Probes the port. A controller is started as the options say, and so is reset.
     *
     * @throws ControllerException if the port cannot be opened or is lost, or the options cannot be carried out
     */
    public static ProbeResult run(ControllerOptions options) {
        Session session = Session.open(options);
        Result result;
        try (session) {
            result = session.engine().retryingBusy(new Probe(session.engine(), options)::run);
        }
        return result.withCaptureFailure(session.captureFailure()); // known only once the capture is closed
    }

    private Result run() {
        engine.setTap(listener);
        try {
            long lastStart = engine.loop().time().deadline(LAST_START);
            return listen().or(() -> ask(lastStart)).orElseGet(this::nothingRecognised);
        } catch (ControllerException e) {
            if (e.kind() != Kind.STALLED) {
                throw e;
            }
            return result(Diagnosis.heldOff());
        }
    }

    private Optional<Result> listen() {
        List<Heard> samples = Eavesdropper.listen(engine, listener, ChipFinder.speeds(options));
        if (!samples.isEmpty() && samples.get(samples.size() - 1).needsNoQuestion()) {
            samples.stream().map(Heard::baud).distinct().forEach(tried::add);
            return recognise(samples.get(samples.size() - 1));
        }
        talks = samples.stream().anyMatch(heard -> heard.size() > 0);
        samples.stream().filter(heard -> heard.size() > GLITCH_BYTES).forEach(unexplained::add);
        return Optional.empty();
    }

    private Optional<Result> ask(long lastStart) {
        int first = options.line().baud();
        for (int baud : uart ? ChipFinder.speeds(options) : new int[] {first}) {
            if (!(talks && engine.loop().nanoTime() > lastStart) && ChipFinder.tune(engine, baud)) {
                Optional<Result> result = tryThisSpeed();
                if (result.isPresent()) {
                    return result;
                }
            }
        }
        ChipFinder.tune(engine, first);
        if (uart) {
            return Optional.empty();
        }
        listener.forget();
        listener.say(WicedHci.versionRequest(), NETWORK_LISTEN_TIME);
        return recognise(listener.heard());
    }

    /** The diagnosis, if the bytes so far show an application, which is then sent no more. */
    private Optional<Result> applicationHeard(Optional<Identity> chip) {
        return listener.heard().application().map(what -> result(Diagnosis.application(what), chip));
    }

    private Optional<Result> tryThisSpeed() {
        boolean isFirst = tried.isEmpty();
        tried.add(engine.settings().baud());
        LoggerFactory.getLogger(Probe.class)
                .debug(
                        "{}: probing at {} baud",
                        engine.name(),
                        engine.settings().baud());
        listener.forget();
        // A chip may choose its transport by the first bytes that it hears.
        if (options.transport() == TransportKind.H5 && options.firmware().isEmpty() && answersSync(isFirst)) {
            return Optional.of(start(TransportKind.H5));
        }
        Optional<ChipFinder.Found> found = isFirst
                ? reset(ChipFinder.REPLY_TIME, uart ? TRIES_AT_FIRST_SPEED : TRIES_WITHOUT_UART)
                : reset(QUICK_REPLY_TIME, 2);
        Optional<Result> answer = found.isPresent() ? found.map(this::examine) : applicationHeard(Optional.empty());
        if (answer.isPresent()) {
            return answer;
        }
        listener.say(WicedHci.versionRequest(), LISTEN_TIME);
        Heard heard = listener.heard();
        // A chip that answers those bytes with Hardware Error hears us, and was only slow. A loader must not be sent
        // SYNC.
        found = heard.contains(HARDWARE_ERROR) ? reset(SLOW_REPLY_TIME, 1) : Optional.empty();
        if (found.isPresent()) {
            return found.map(this::examine);
        }
        if (heard.contains(WicedHci.versionRequest()) && heard.contains(ChipFinder.RESET.toH4())) {
            return Optional.of(result(Diagnosis.echo()));
        }
        return recognise(heard)
                .or(() -> options.transport() == TransportKind.H4 && answersSync(isFirst)
                        ? Optional.of(start(TransportKind.H5))
                        : Optional.empty());
    }

    private Optional<ChipFinder.Found> reset(Duration replyTime, int tries) {
        return ChipFinder.resetAtThisSpeed(
                engine, replyTime, tries, () -> listener.heard().application().isPresent());
    }

    private boolean answersSync(boolean alsoWithParity) {
        listener.forget();
        listener.say(SYNC, LISTEN_TIME);
        if (!listener.heard().hasH5Sync()
                && alsoWithParity
                && uart
                && options.line().parity() == Parity.NONE) {
            engine.configure(engine.settings().withParity(Parity.EVEN));
            listener.say(SYNC, LISTEN_TIME);
            if (!listener.heard().hasH5Sync()) {
                engine.configure(engine.settings().withParity(Parity.NONE));
            }
        }
        return listener.heard().hasH5Sync();
    }

    private Optional<Result> recognise(Heard heard) {
        Optional<Diagnosis> diagnosis = heard.application()
                .map(Diagnosis::application)
                .or(() -> heard.isText() ? Optional.of(Diagnosis.text(heard)) : Optional.empty());
        if (diagnosis.isEmpty() && heard.size() > 0) {
            unexplained.add(heard);
        }
        return diagnosis.map(this::result);
    }

    private Result nothingRecognised() {
        if (!unexplained.isEmpty()) {
            return result(Diagnosis.noise(unexplained, uart));
        }
        boolean heldOff = engine.settings().flowControl() && engine.channel().isHeldOff();
        return result(heldOff ? Diagnosis.heldOff() : Diagnosis.silent());
    }

    private Result examine(ChipFinder.Found found) {
        if (!found.isRomLoader(engine)) {
            return examineController();
        } else if (options.firmware().isPresent()) {
            return start(options.transport());
        }
        List<Chip> chips = RomLoader.chips(engine);
        return result(Diagnosis.romLoader(chips), Optional.empty(), chips);
    }

    /** Finds out whether what answered Reset is a controller, since an application may answer it too. */
    private Result examineController() {
        Optional<Identity> chip = Optional.empty();
        String failure = "";
        try {
            chip = Optional.of(ChipQueries.identity(engine::send, SLOW_REPLY_TIME));
        } catch (HciException | MalformedPacketException e) {
            failure = String.valueOf(e.getMessage());
        } catch (ControllerException e) {
            rethrowUnless(e, Kind.COMMAND_TIMEOUT);
        }
        Optional<Result> application = applicationHeard(chip);
        if (application.isPresent()) {
            return application.get();
        } else if (options.firmware().isPresent()
                || chip.filter(any -> !any.isDownloadMode()).isPresent()) {
            try {
                return start(options.firmware().isPresent() ? options.transport() : TransportKind.H4);
            } catch (ControllerException e) {
                rethrowUnless(e, Kind.NOT_HCI, Kind.COMMAND_TIMEOUT, Kind.FRAMING_LOST);
                failure = String.valueOf(e.getMessage());
            }
        }
        if (failure.isEmpty() && chip.flatMap(Identity::config).isPresent()) {
            return result(Diagnosis.downloadMode(chip), chip); // the ROM's own vendor command was answered
        }
        Diagnosis otherwise = failure.isEmpty() ? Diagnosis.downloadMode(chip) : Diagnosis.brokenHci(failure);
        return result(askForApplication().map(Diagnosis::application).orElse(otherwise), chip);
    }

    /** Sends a WICED version request. It comes last, as it would put a real controller's H4 parser out of step. */
    private Optional<String> askForApplication() {
        engine.setTap(listener);
        listener.forget();
        listener.say(WicedHci.versionRequest(), LISTEN_TIME.multipliedBy(2));
        return listener.heard().application();
    }

    private Result start(TransportKind transport) {
        engine.setTap(null);
        OptionalInt foundAt = baud();
        Startup.Result started =
                Startup.run(engine, options.withLine(engine.settings()).withTransport(transport), null);
        try {
            Identity chip = ChipQueries.identity(engine::send, SLOW_REPLY_TIME);
            OptionalInt timer = engine.channel().latencyTimerMillis();
            RoundTrip roundTrip = RoundTrip.measure(
                    engine::send,
                    engine.loop().time(),
                    Optional.of(engine.settings()).filter(any -> uart),
                    engine.channel().isRemote(),
                    timer);
            List<String> warnings = new ArrayList<>(started.warnings());
            roundTrip.warning().ifPresent(warnings::add);
            if (!started.info().supportsLe()) {
                warnings.add("the chip has no Bluetooth LE: its features claim BR/EDR only.");
            }
            Diagnosis diagnosis = Diagnosis.hci(options, transport, foundAt, engine.settings());
            return new Result(
                    State.HCI,
                    diagnosis.finding(),
                    diagnosis.advice(),
                    foundAt,
                    speedsTried(),
                    Optional.of(chip),
                    chip.chips(),
                    Optional.of(new Result.Hci(
                            started.info(), transport, engine.settings().baud(), roundTrip.median(), timer)),
                    List.copyOf(warnings),
                    Optional.empty());
        } finally {
            BaudSwitch.leaveAt(engine, started.foundAtBaud());
        }
    }

    private static void rethrowUnless(ControllerException failure, Kind... kinds) {
        if (!List.of(kinds).contains(failure.kind())) {
            throw failure;
        }
    }

    private Result result(Diagnosis diagnosis) {
        return result(diagnosis, Optional.empty());
    }

    private Result result(Diagnosis diagnosis, Optional<Identity> chip) {
        return result(diagnosis, chip, chip.map(Identity::chips).orElse(List.of()));
    }

    private Result result(Diagnosis diagnosis, Optional<Identity> chip, List<Chip> chips) {
        boolean recognised = diagnosis.state() != State.NOISE && diagnosis.state() != State.SILENT;
        return new Result(
                diagnosis.state(),
                diagnosis.finding(),
                diagnosis.advice(),
                recognised ? baud() : OptionalInt.empty(),
                speedsTried(),
                chip,
                chips,
                Optional.empty(),
                List.of(),
                Optional.empty());
    }

    private OptionalInt baud() {
        return uart ? OptionalInt.of(engine.settings().baud()) : OptionalInt.empty();
    }

    private List<Integer> speedsTried() {
        return uart ? List.copyOf(tried) : List.of();
    }
}

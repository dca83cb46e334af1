package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.airoc.Chip;
import dev.airocbridge.hci.airoc.Identity;
import dev.airocbridge.hci.airoc.Phase;
import dev.airocbridge.hci.airoc.internal.ChipQueries;
import dev.airocbridge.hci.airoc.internal.VendorCommands;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.util.Interrupts;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/** What loading a patch and programming flash share: the opening steps, progress and the time of each phase. Blocks. */
final class Download {
    /** Infineon allows this for a reply, not counting the wire and the USB adapter. */
    private static final Duration CHIP_REPLY_TIME = Duration.ofMillis(100);

    /** The chip goes down a moment after its last reply, and until then the old firmware could answer. */
    static final Duration GOING_DOWN = Duration.ofMillis(10);

    /**
     * The time allowed for each step of leaving the chip in a safe state. It fits the time that a process has after
     * Ctrl-C.
     */
    private static final Duration LEAVING_TIME = Duration.ofMillis(700);

    private static final Duration POLL_MARGIN = Duration.ofMillis(25);
    private static final Duration CTS_POLL = Duration.ofMillis(2);
    private static final long LONGEST_EXCHANGE_BYTES = 262;

    private final HciEngine engine;
    private final ControllerOptions options;
    private final TimeSource time;
    private final Map<Phase, Duration> phases = new LinkedHashMap<>();
    private Phase phase = Phase.FIND;
    private long phaseStart;
    private long nextReport = Long.MIN_VALUE;
    private Duration roundTrip = CHIP_REPLY_TIME;
    private boolean ctsIsReliable;
    private boolean silentAfterReboot;

    Download(HciEngine engine, ControllerOptions options) {
        this.engine = engine;
        this.options = options;
        this.time = engine.loop().time();
        this.phaseStart = time.nanoTime();
        options.progress().onProgress(phase, 0, 0);
    }

    /**
     * A chip that is to be given firmware.
     *
     * @param identity empty if it does not tell its version
     * @param chips what it may be, the likeliest first
     */
    record Target(Optional<Identity> identity, List<Chip> chips) {}

    /** Finds the chip over H4, and resets it unless it is a loader that has had its Reset. */
    Target find() {
        ChipFinder.Found found = ChipFinder.reset(engine, ChipFinder.speeds(options));
        roundTrip = found.replyTime();
        // Some USB drivers show CTS as off whatever the wire says, and ser2net looks at it only once a second.
        ctsIsReliable = engine.settings().flowControl()
                && !engine.channel().isRemote()
                && !engine.channel().isHeldOff();
        if (found.isRomLoader(engine)) {
            long start = time.nanoTime();
            List<Chip> chips = RomLoader.chips(engine);
            roundTrip = Collections.min(List.of(ChipFinder.REPLY_TIME, Duration.ofNanos(time.nanoTime() - start)));
            return new Target(Optional.empty(), chips);
        }
        Identity identity;
        try {
            identity = ChipQueries.identity(engine::send, replyTimeout());
        } catch (ControllerException e) {
            if (e.kind() != Kind.COMMAND_TIMEOUT) {
                throw e;
            }
            return new Target(Optional.empty(), List.of());
        }
        if (!identity.version().isAiroc()) {
            throw new ControllerException(
                    Kind.UNSUPPORTED,
                    engine.name() + " is not an AIROC chip (" + identity + "), so it was sent no firmware.");
        }
        return new Target(Optional.of(identity), identity.chips());
    }

    /**
     * Sends Download Minidriver. Sources differ on whether download mode wants this command, so silence is no failure.
     */
    void startMinidriver(long firstAddress) {
        Optional<Reply> reply = ChipQueries.ask(
                engine::send, Command.of(Opcode.DOWNLOAD_MINIDRIVER).withTimeout(replyTimeout()));
        if (reply.isPresent() && reply.get().isSuccess()) {
            // Some stacks pause for 50 ms here. An answer shows that the chip is ready, and silence lasts longer.
            ChipQueries.ask(
                    engine::send, VendorCommands.readRam(firstAddress, 1).withTimeout(replyTimeout()));
        } else if (reply.isPresent() && reply.get().status() != HciStatus.UNKNOWN_COMMAND) {
            throw new BluetoothException("the chip refused to begin a download: " + reply.get() + ".");
        }
        engine.transport().discardPartial(); // old chips follow the reply with two raw bytes
    }

    /** Sends the records as a phase of their own. */
    void write(Phase newPhase, String fileName, List<RecordWriter.Item> records) {
        long total = records.stream().mapToLong(RecordWriter.Item::bytes).sum();
        begin(newPhase, total);
        RecordWriter.write(engine, fileName, records, done -> report(done, total));
    }

    /** Polls a restarting chip at the present speed, and returns whether it answered before the deadline. */
    boolean answersBy(Command question, long deadline) {
        Command poll = question.withTimeout(roundTrip.multipliedBy(2).plus(POLL_MARGIN));
        while (awaitClearToSend(deadline)) {
            if (ChipFinder.answers(engine, poll, 1)) {
                return true;
            }
        }
        return false;
    }

    /**
     * Waits while a restarting chip holds CTS off, as commands would pile up in the adapter and reach it all at once.
     * False once the deadline has passed.
     */
    boolean awaitClearToSend(long deadline) {
        while (ctsIsReliable
                && engine.channel().isHeldOff()
                && engine.fault().isEmpty()
                && time.nanoTime() < deadline) {
            time.sleep(CTS_POLL);
        }
        return time.nanoTime() < deadline;
    }

    /** Sends a command, ignoring interrupts, and returns whether it succeeded within {@link #LEAVING_TIME}. */
    boolean confirms(Command command) {
        Pending<Reply> sent = engine.send(command);
        Interrupts.waitOut(() -> sent.awaitDone(LEAVING_TIME));
        return sent.isDone() && !sent.isCompletedExceptionally() && sent.await().isSuccess();
    }

    /** Restarts the chip from its flash, and says whether it confirmed that. */
    boolean reboot() {
        return confirms(VendorCommands.launchRam(0));
    }

    /**
     * Reboots a chip that may come back as a fresh {@link RomLoader}, and sends the Reset that such a loader needs
     * first, so that the next program finds it.
     */
    boolean rebootAndReset(int baud) {
        if (!reboot()) {
            return false;
        }
        long deadline = time.deadline(LEAVING_TIME);
        Interrupts.waitOut(() -> {
            time.sleep(GOING_DOWN);
            ChipFinder.tune(engine, baud);
            silentAfterReboot = !answersBy(ChipFinder.RESET, deadline);
        });
        return true;
    }

    /** What to tell the user if the chip did not answer the Reset of {@link #rebootAndReset}, and nothing resets it. */
    Optional<String> adviceAfterReboot() {
        return silentAfterReboot && options.reset().isEmpty()
                ? Optional.of("the chip does not answer Reset since its reboot, so it has probably started its own"
                        + " application. Put it into download mode again before you flash it.")
                : Optional.empty();
    }

    void begin(Phase newPhase, long total) {
        endPhase();
        phase = newPhase;
        LoggerFactory.getLogger(Download.class).debug("{}: firmware phase {}, {} bytes", engine.name(), phase, total);
        report(0, total);
    }

    void report(long done, long total) {
        options.progress().onProgress(phase, done, total);
    }

    /** Reports progress at a limited rate, for a caller that calls after each command. */
    void reportThrottled(long done, long total) {
        if (done == total || time.nanoTime() >= nextReport) {
            nextReport = time.deadline(RecordWriter.PROGRESS_PERIOD);
            report(done, total);
        }
    }

    Map<Phase, Duration> finish() {
        endPhase();
        return Collections.unmodifiableMap(phases);
    }

    private void endPhase() {
        long now = time.nanoTime();
        phases.merge(phase, Duration.ofNanos(now - phaseStart), Duration::plus);
        phaseStart = now;
    }

    /** The time after which a command counts as ignored. */
    private Duration replyTimeout() {
        Duration wire = Duration.ofSeconds(
                        LONGEST_EXCHANGE_BYTES * engine.settings().bitsPerByte())
                .dividedBy(engine.settings().baud());
        return CHIP_REPLY_TIME.plus(roundTrip.multipliedBy(2)).plus(wire);
    }
}

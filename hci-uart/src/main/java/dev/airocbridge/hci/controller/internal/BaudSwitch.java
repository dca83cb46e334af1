package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.airoc.internal.ChipQueries;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.internal.UncheckedSpeeds;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.transport.H5Transport;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Interrupts;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Changes the UART speed of an AIROC chip and of the port together. Blocks. */
public final class BaudSwitch {
    private static final int FASTEST_ON_24_MHZ = 3_000_000;
    private static final byte CLOCK_48_MHZ = 1;
    private static final Duration REPLY_TIME = Duration.ofMillis(500);
    private static final Duration H5_REPLY_TIME = Duration.ofMillis(1200);
    private static final int PROOF_TRIES = 4;
    private static final String ADAPTER_REFUSES = "the serial adapter refuses that speed";

    /** What a preferred speed falls back to, best first. */
    private static final int[] LOWER_SPEEDS = {3_000_000, 2_000_000, 1_000_000, 921_600};

    private BaudSwitch() {}

    /** Goes to the options' working speed, if they have one. Missing one that is only preferred adds a warning. */
    static void toWorkingSpeed(HciEngine engine, ControllerOptions options, Command proof, List<String> warnings) {
        options.baud().ifPresent(baud -> {
            if (options.isBaudRequired()) {
                to(engine, baud, proof);
            } else {
                toPreferred(engine, baud, proof).ifPresent(warnings::add);
            }
        });
    }

    /** Goes as near to the speed as the adapter allows, and returns why the chip is at another, if it is. */
    private static Optional<String> toPreferred(HciEngine engine, int preferred, Command proof) {
        int old = engine.settings().baud();
        if (old == preferred) {
            return Optional.empty();
        }
        int safe = engine.channel() instanceof UncheckedSpeeds adapter ? adapter.highestSafeBaud() : preferred;
        H5Start.drain(engine);
        int best = IntStream.concat(
                        IntStream.of(preferred),
                        IntStream.of(LOWER_SPEEDS).filter(baud -> baud < preferred && baud > old))
                .filter(baud -> baud <= safe && adapterTakes(engine, baud))
                .findFirst()
                .orElse(old);
        Optional<String> trouble = failureOf(() -> change(engine, best, proof, () -> true));
        if (trouble.isPresent() || best == preferred) {
            return trouble;
        }
        return Optional.of(
                engine.name() + (best == old ? " stays at " : " runs at ") + best + " baud, not " + preferred + ": "
                        + (preferred > safe
                                ? "its driver cannot tell whether the adapter reaches that speed. If it does, give --baud "
                                        + preferred + ". In Java: ControllerOptions.withBaud."
                                : ADAPTER_REFUSES + "."));
    }

    /** Tries a speed on our side alone, and goes back. The line must be idle. */
    private static boolean adapterTakes(HciEngine engine, int baud) {
        int old = engine.settings().baud();
        log().debug("{}: asking the adapter alone for {} baud", engine.name(), baud);
        boolean taken = ChipFinder.tune(engine, baud);
        if (!ChipFinder.tune(engine, old)) {
            throw new ControllerException(
                    Kind.PORT_UNUSABLE,
                    "the serial adapter of " + engine.name() + " does not return from " + baud + " to " + old
                            + " baud. Replug it.");
        }
        return taken;
    }

    /** Changes the speed if that is possible, and otherwise returns why the chip is still at another. */
    static Optional<String> toIfPossible(HciEngine engine, int baud, Command proof) {
        return failureOf(() -> to(engine, baud, proof));
    }

    private static Optional<String> failureOf(Runnable change) {
        try {
            change.run();
            return Optional.empty();
        } catch (ControllerException e) {
            if (e.kind() != Kind.BAUD_FAILED) {
                throw e;
            }
            return Optional.ofNullable(e.getMessage());
        }
    }

    /**
     * Returns the chip to a speed before closing, so that the next program finds it. It never fails, and returns false
     * if the chip did not answer.
     */
    public static boolean leaveAt(HciEngine engine, int baud) {
        if (engine.settings().baud() == baud || engine.fault().isPresent()) {
            return true;
        }
        try {
            Interrupts.deferDuring(() -> {
                engine.setStrict(false);
                Pending<Reply> sent = engine.send(command(baud).withTimeout(REPLY_TIME));
                Interrupts.waitOut(() -> sent.await(REPLY_TIME));
                H5Start.drain(engine);
            });
            return true;
        } catch (BluetoothException | CancellationException e) {
            log().debug("{}: the chip keeps its speed: {}", engine.name(), e.getMessage());
            return false;
        }
    }

    /**
     * Changes the speed, and checks that the chip answers there. On failure the chip is found again if it can be, and
     * the exception is {@code BAUD_FAILED}.
     *
     * @param proof a harmless command that the chip answers in its present mode
     */
    static void to(HciEngine engine, int baud, Command proof) {
        change(engine, baud, proof, () -> adapterTakes(engine, baud));
    }

    private static void change(HciEngine engine, int baud, Command proof, BooleanSupplier adapterAgrees) {
        int old = engine.settings().baud();
        if (baud == old) {
            return;
        }
        log().debug("{}: changing the chip from {} to {} baud", engine.name(), old, baud);
        boolean strict = engine.isStrict();
        engine.setStrict(false);
        try {
            Optional<ControllerException> trouble = attempt(engine, baud, proof, adapterAgrees);
            if (trouble.isPresent()) {
                log().debug(
                                "{}: looking for the chip, since {}",
                                engine.name(),
                                trouble.get().getMessage());
                boolean declined = trouble.get().kind() == Kind.UNSUPPORTED;
                findAgain(
                        engine,
                        trouble.get(),
                        proof,
                        old,
                        baud,
                        !declined && !strict && proof.opcode() == ChipFinder.VERSION.opcode());
                if (engine.settings().baud() != baud) {
                    throw new ControllerException(
                            Kind.BAUD_FAILED,
                            engine.name() + " stays at " + engine.settings().baud() + " baud, not " + baud + ": "
                                    + trouble.get().getMessage() + ". Try a lower speed; some kits stop at 1000000.",
                            trouble.get());
                }
            }
        } finally {
            engine.setStrict(strict);
        }
    }

    /**
     * Finds the chip after a failed change of speed.
     *
     * @param mayReset whether a Reset does no harm, as neither a started controller nor a minidriver is running
     */
    private static void findAgain(
            HciEngine engine, ControllerException trouble, Command proof, int old, int wanted, boolean mayReset) {
        try {
            if (!(engine.transport() instanceof H5Transport h5)) {
                // A chip that took the change for lost framing waits for Reset, Core Vol 4, Part A, 4.
                ChipFinder.find(engine, mayReset ? ChipFinder.RESET : proof, old, wanted);
            } else if (!h5.isIdle()) {
                H5Start.linkAgain(engine, h5, ChipFinder.speeds(old, wanted));
            }
        } catch (ControllerException e) {
            if (e.kind() != Kind.SILENT && e.kind() != Kind.NOT_HCI) {
                throw e;
            }
            String what = trouble.kind() == Kind.COMMAND_TIMEOUT
                    ? " did not answer " + Opcode.describe(Opcode.UPDATE_BAUD.code()) + ", and now answers neither at "
                            + old + " nor at " + wanted + " baud. Reset the board."
                    : " was lost in the change from " + old + " to " + wanted + " baud, and answers at no"
                            + " usual speed. Reset the board, and try a lower speed; some kits stop at 1000000.";
            ControllerException lost = new ControllerException(e.kind(), engine.name() + what, e);
            engine.fail(lost);
            throw lost;
        }
    }

    /** The Update Baud Rate command. The chip answers at the old speed, and only then switches. */
    private static Command command(int baud) {
        return Command.of(Opcode.UPDATE_BAUD, new ByteWriter().u16(0).i32(baud).toArray());
    }

    /** Returns why the switch failed, if it did. The kind is {@code UNSUPPORTED} if chip or adapter declined. */
    private static Optional<ControllerException> attempt(
            HciEngine engine, int baud, Command proof, BooleanSupplier adapterAgrees) {
        H5Start.drain(engine);
        // Ask the adapter first: a chip at a speed that the adapter cannot reach is lost until it is reset.
        if (!adapterAgrees.getAsBoolean()) {
            return trouble(Kind.UNSUPPORTED, ADAPTER_REFUSES);
        }
        if (!proves(engine, proof)) {
            return trouble(Kind.SILENT, "the chip stopped answering");
        }
        boolean minidriver =
                proof.opcode() == Opcode.READ_RAM.code(); // it sets its own clock, and Write UART Clock would end it
        if (baud > FASTEST_ON_24_MHZ && !minidriver) {
            // Some chips refuse this, and reach the speed without it.
            ask(engine, Command.of(Opcode.WRITE_UART_CLOCK, CLOCK_48_MHZ));
        }
        Optional<Reply> reply = askToChange(engine, baud);
        if (reply.isEmpty()) {
            return trouble(Kind.COMMAND_TIMEOUT, "the chip did not answer the command");
        } else if (!reply.get().isSuccess()) {
            return trouble(
                    Kind.UNSUPPORTED,
                    "the chip refused with " + HciStatus.describe(reply.get().status()));
        }
        H5Start.drain(engine);
        if (!ChipFinder.tune(engine, baud)) {
            return trouble(Kind.SILENT, "the serial adapter refused the speed once the chip had changed to it");
        }
        return proves(engine, proof) ? Optional.empty() : trouble(Kind.SILENT, "nothing answered at the new speed");
    }

    /**
     * Sends Update Baud Rate. The chip changes its speed even if the caller is interrupted, so the port then follows it
     * all the same.
     */
    private static Optional<Reply> askToChange(HciEngine engine, int baud) {
        Command change = timed(engine, command(baud));
        Pending<Reply> sent = engine.send(change);
        Supplier<Optional<Reply>> reply = () -> ChipQueries.ask(any -> sent, change);
        try {
            return reply.get();
        } catch (CancellationException e) {
            Interrupts.deferDuring(() -> reply.get().filter(Reply::isSuccess).ifPresent(any -> {
                H5Start.drain(engine);
                ChipFinder.tune(engine, baud);
            }));
            throw e;
        }
    }

    /**
     * Whether the chip answers at the present speed. H5 gets fewer and longer tries, since it retransmits by itself.
     */
    private static boolean proves(HciEngine engine, Command proof) {
        return engine.transport() instanceof H5Transport
                ? ChipFinder.answers(engine, proof.withTimeout(H5_REPLY_TIME), 2)
                : ChipFinder.answers(engine, proof, PROOF_TRIES);
    }

    private static Optional<Reply> ask(HciEngine engine, Command command) {
        return ChipQueries.ask(engine::send, timed(engine, command));
    }

    private static Command timed(HciEngine engine, Command command) {
        return command.withTimeout(engine.transport() instanceof H5Transport ? H5_REPLY_TIME : REPLY_TIME);
    }

    private static Logger log() {
        return LoggerFactory.getLogger(BaudSwitch.class);
    }

    private static Optional<ControllerException> trouble(Kind kind, String what) {
        return Optional.of(new ControllerException(kind, what));
    }
}

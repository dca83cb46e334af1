package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.util.ByteWriter;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.slf4j.LoggerFactory;

/** The AIROC change of speed. Blocks. */
public final class BaudSwitch {
    private static final int FASTEST_ON_24_MHZ = 3_000_000;
    private static final byte CLOCK_48_MHZ = 1;
    private static final Duration REPLY_TIME = Duration.ofMillis(500);
    private static final int PROOF_TRIES = 4;

    private BaudSwitch() {}

    /** Goes to the options' working speed, if they have one. Missing one that is only preferred adds a warning. */
    static void toWorkingSpeed(HciEngine engine, ControllerOptions options, Command proof, List<String> warnings) {
        options.baud().ifPresent(baud -> {
            if (options.isBaudRequired()) {
                to(engine, baud, proof);
            } else {
                toIfPossible(engine, baud, proof).ifPresent(warnings::add);
            }
        });
    }

    /** Returns why the chip is still at another speed, if it is. */
    static Optional<String> toIfPossible(HciEngine engine, int baud, Command proof) {
        try {
            to(engine, baud, proof);
            return Optional.empty();
        } catch (ControllerException e) {
            if (e.kind() != Kind.BAUD_FAILED) {
                throw e;
            }
            return Optional.ofNullable(e.getMessage());
        }
    }

    /** The last word before closing: sends the chip to where the next program will look. It never fails. */
    public static void leaveAt(HciEngine engine, int baud) {
        if (engine.settings().baud() == baud || engine.fault().isPresent()) {
            return;
        }
        boolean interrupted = Thread.interrupted();
        try {
            engine.setStrict(false);
            engine.send(command(baud)).await(REPLY_TIME);
        } catch (BluetoothException | CancellationException e) {
            LoggerFactory.getLogger(BaudSwitch.class).debug("the chip keeps its speed: {}", e.getMessage());
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /**
     * On failure the chip is found again if it can be, and the exception is {@code BAUD_FAILED}.
     *
     * @param proof a harmless command that the chip answers in its present mode
     */
    static void to(HciEngine engine, int baud, Command proof) {
        int old = engine.settings().baud();
        if (baud == old) {
            return;
        }
        boolean strict = engine.isStrict();
        engine.setStrict(false);
        try {
            String cause = attempt(engine, baud, proof);
            if (!cause.isEmpty()) {
                ChipFinder.find(engine, proof, old, baud);
                if (engine.settings().baud() != baud) {
                    throw new ControllerException(
                            Kind.BAUD_FAILED,
                            engine.name() + " stays at " + engine.settings().baud() + " baud, not " + baud + ": "
                                    + cause + ". Try a lower speed; some kits stop at 1000000.");
                }
            }
        } finally {
            engine.setStrict(strict);
        }
    }

    /** The chip answers at the old speed, and only then switches. */
    private static Command command(int baud) {
        return Command.of(Opcode.UPDATE_BAUD, new ByteWriter().u16(0).i32(baud).toArray())
                .withTimeout(REPLY_TIME);
    }

    /** Returns why the switch failed, or nothing. */
    private static String attempt(HciEngine engine, int baud, Command proof) {
        int old = engine.settings().baud();
        // Ask the adapter first: a chip at a speed that the adapter cannot reach is lost until it is reset.
        if (!engine.configure(engine.settings().withBaud(baud))) {
            return "the serial adapter refuses that speed";
        }
        engine.configure(engine.settings().withBaud(old));
        if (!ChipFinder.answers(engine, proof, PROOF_TRIES)) {
            return "the chip stopped answering";
        }
        try {
            if (baud > FASTEST_ON_24_MHZ) {
                // Some chips refuse this, and reach the speed without it.
                engine.send(Command.of(Opcode.WRITE_UART_CLOCK, CLOCK_48_MHZ).withTimeout(REPLY_TIME))
                        .await();
            }
            Reply reply = engine.send(command(baud)).await();
            if (!reply.isSuccess()) {
                return "the chip refused with " + HciStatus.describe(reply.status());
            }
        } catch (ControllerException e) {
            if (e.kind() != Kind.COMMAND_TIMEOUT) {
                throw e;
            }
            return "the chip did not answer the command";
        }
        engine.configure(engine.settings().withBaud(baud));
        return ChipFinder.answers(engine, proof, PROOF_TRIES) ? "" : "nothing answered at the new speed";
    }
}

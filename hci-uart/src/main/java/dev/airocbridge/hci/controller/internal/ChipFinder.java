package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.airoc.internal.ChipQueries;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.transport.H5Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/** Finds the speed at which a controller answers. Blocks. */
public final class ChipFinder {
    public static final Duration REPLY_TIME = Duration.ofMillis(250);
    public static final Command RESET = Command.of(Opcode.RESET).withTimeout(REPLY_TIME);
    static final Command VERSION =
            Command.of(Opcode.READ_LOCAL_VERSION_INFORMATION).withTimeout(REPLY_TIME);

    private static final int[] USUAL_SPEEDS = {115_200, 3_000_000, 1_000_000, 921_600, 2_000_000, 4_000_000};
    private static final int TRIES_AT_FIRST_SPEED = 3;
    private static final int TRIES_AT_OTHER_SPEEDS = 2;
    private static final int TRIES_WITHOUT_UART = 12;

    private ChipFinder() {}

    /** The speed to try first, the working speed, and then the usual ones. */
    public static int[] speeds(ControllerOptions options) {
        int first = options.line().baud();
        return speeds(first, options.baud().orElse(first));
    }

    /** Whether a program that is given no speed would try this one. */
    static boolean isUsual(int baud) {
        return IntStream.of(USUAL_SPEEDS).anyMatch(usual -> usual == baud);
    }

    /** The likely speeds and then the usual ones, each once. */
    static int[] speeds(int... likely) {
        return IntStream.concat(IntStream.of(likely), IntStream.of(USUAL_SPEEDS))
                .distinct()
                .toArray();
    }

    /** Sets the port's speed. False if the adapter refuses. Without a UART there is nothing to do. */
    public static boolean tune(HciEngine engine, int baud) {
        return tune(engine, engine.settings().withBaud(baud));
    }

    static boolean tune(HciEngine engine, LineSettings line) {
        if (line.equals(engine.settings()) || !engine.channel().isUart()) {
            return true;
        }
        boolean accepted = engine.configure(line);
        if (engine.transport() instanceof H5Transport h5) {
            h5.setLine(engine.settings());
        }
        return accepted;
    }

    /**
     * How a chip answered.
     *
     * @param reply the reply to the command that found the chip; empty if only a {@link RomLoader} answered
     * @param replyTime how long that took
     */
    public record Found(Optional<Reply> reply, Duration replyTime) {
        /** Whether a chip that was found with Reset is a {@link RomLoader}. This may send commands. */
        public boolean isRomLoader(HciEngine engine) {
            return reply.isEmpty() || RomLoader.isBehindReset(engine);
        }
    }

    /**
     * Finds the chip with Reset, and leaves the port at its speed. It also finds a {@link RomLoader} that has stopped
     * answering Reset.
     */
    static Found reset(HciEngine engine, int... likely) {
        return search(engine, RESET, true, likely);
    }

    /**
     * Looks for the chip at the present speed only. Reset comes first, as a fresh loader accepts nothing before it.
     *
     * @param giveUp is asked after each Reset without a reply; if it says so, nothing more is sent
     */
    public static Optional<Found> resetAtThisSpeed(
            HciEngine engine, Duration replyTime, int tries, BooleanSupplier giveUp) {
        for (int i = 0; i < tries; i++) {
            Optional<Found> found = ask(engine, RESET.withTimeout(replyTime), 1);
            if (found.isPresent() || giveUp.getAsBoolean()) {
                return found;
            }
        }
        return askForLoader(engine, replyTime, tries);
    }

    private static Optional<Found> askForLoader(HciEngine engine, Duration replyTime, int resets) {
        return switch (RomLoader.ask(engine, replyTime, resets > TRIES_AT_OTHER_SPEEDS ? 2 : 1)) {
            case LOADER -> Optional.of(new Found(Optional.empty(), replyTime));
            case CONTROLLER -> ask(engine, RESET, 1);
            case NOTHING -> Optional.empty();
        };
    }

    /** Leaves the port at the first speed at which the command is answered. */
    static void find(HciEngine engine, Command probe, int... likely) {
        search(engine, probe, false, likely);
    }

    private static Found search(HciEngine engine, Command probe, boolean orLoader, int... likely) {
        long unexplainedBytes = 0;
        boolean uart = engine.channel().isUart();
        List<Integer> tried = new ArrayList<>();
        for (int baud : uart ? speeds(likely) : new int[] {engine.settings().baud()}) {
            if (!tune(engine, baud)) {
                continue;
            }
            LoggerFactory.getLogger(ChipFinder.class)
                    .debug("{}: looking for the chip{}", engine.name(), uart ? " at " + baud + " baud" : "");
            int tries = !uart ? TRIES_WITHOUT_UART : tried.isEmpty() ? TRIES_AT_FIRST_SPEED : TRIES_AT_OTHER_SPEEDS;
            long bytesBefore = engine.counters().get(HciMetric.BYTES_READ);
            Optional<Found> found = ask(engine, probe, tries);
            unexplainedBytes += engine.counters().get(HciMetric.BYTES_READ) - bytesBefore;
            if (found.isEmpty() && orLoader) {
                found = askForLoader(engine, REPLY_TIME, tries);
            }
            if (found.isPresent()) {
                return found.get();
            }
            tried.add(baud);
        }
        throw notFound(engine, uart ? tried : List.of(), unexplainedBytes);
    }

    /**
     * Whether the chip answers the command. The first try may only complete a half packet at either end, so one try
     * proves no absence.
     */
    public static boolean answers(HciEngine engine, Command probe, int tries) {
        return ask(engine, probe, tries).isPresent();
    }

    private static Optional<Found> ask(HciEngine engine, Command probe, int tries) {
        for (int i = 0; i < tries; i++) {
            long start = engine.loop().nanoTime();
            Optional<Reply> reply = ChipQueries.ask(engine::send, probe);
            if (reply.isPresent()) {
                return Optional.of(
                        new Found(reply, Duration.ofNanos(engine.loop().nanoTime() - start)));
            }
            engine.transport().discardPartial();
        }
        return Optional.empty();
    }

    private static ControllerException notFound(HciEngine engine, List<Integer> tried, long bytes) {
        String speeds = tried.isEmpty()
                ? ""
                : tried.stream().map(String::valueOf).collect(Collectors.joining(", ", " at ", " baud"));
        if (bytes > 0) {
            return new ControllerException(
                    Kind.NOT_HCI,
                    engine.name() + " sent " + bytes + (bytes == 1 ? " byte" : " bytes") + ", but no HCI reply" + speeds
                            + ". It may be the board's"
                            + " log port, or run an application; 'airoc probe' tells which, and 'airoc monitor' shows"
                            + " what it says.");
        }
        String advice = engine.settings().flowControl() && engine.channel().isHeldOff()
                ? "CTS is off: the chip is unpowered, in reset or asleep, or RTS/CTS is not wired (--no-flow-control)."
                        + " In Java: ControllerOptions.withLine."
                : "Check that the board has power, and that this is its HCI port: kits have two.";
        return new ControllerException(Kind.SILENT, "nothing answered on " + engine.name() + speeds + ". " + advice);
    }
}

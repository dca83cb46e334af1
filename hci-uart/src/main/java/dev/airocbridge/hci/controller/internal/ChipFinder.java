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
import dev.airocbridge.hci.transport.H5Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the speed at which a controller answers. Blocks. */
public final class ChipFinder {
    static final Duration REPLY_TIME = Duration.ofMillis(250);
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

    /** The likely speeds and then the usual ones, each once. */
    static int[] speeds(int... likely) {
        return IntStream.concat(IntStream.of(likely), IntStream.of(USUAL_SPEEDS))
                .distinct()
                .toArray();
    }

    /** Puts our end of the line at a speed. False if the adapter refuses. Without a UART there is nothing to do. */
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

    /** Leaves the controller reset, and returns how long its reply took. */
    static Duration reset(HciEngine engine, int... likely) {
        return find(engine, RESET, likely);
    }

    /** Leaves the port at the first speed at which the command is answered, and returns how long the reply took. */
    static Duration find(HciEngine engine, Command probe, int... likely) {
        long bytesBefore = engine.counters().get(HciMetric.BYTES_READ);
        boolean uart = engine.channel().isUart();
        List<Integer> tried = new ArrayList<>();
        for (int baud : uart ? speeds(likely) : new int[] {engine.settings().baud()}) {
            if (tune(engine, baud)) {
                int tries = tried.isEmpty() ? TRIES_AT_FIRST_SPEED : TRIES_AT_OTHER_SPEEDS;
                Optional<Duration> replyTime = replyTime(engine, probe, uart ? tries : TRIES_WITHOUT_UART);
                if (replyTime.isPresent()) {
                    return replyTime.get();
                }
                tried.add(baud);
            }
        }
        throw notFound(engine, uart ? tried : List.of(), engine.counters().get(HciMetric.BYTES_READ) - bytesBefore);
    }

    /** The first try may only finish off a half packet at either end, so one is never enough. */
    public static boolean answers(HciEngine engine, Command probe, int tries) {
        return replyTime(engine, probe, tries).isPresent();
    }

    private static Optional<Duration> replyTime(HciEngine engine, Command probe, int tries) {
        for (int i = 0; i < tries; i++) {
            long start = engine.loop().nanoTime();
            if (ChipQueries.ask(engine::send, probe).isPresent()) {
                return Optional.of(Duration.ofNanos(engine.loop().nanoTime() - start));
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
                            + " log port, or run an application; 'airoc probe' tells which.");
        }
        String advice = engine.settings().flowControl() && engine.channel().isHeldOff()
                ? "CTS is off: the chip is unpowered, in reset or asleep, or RTS/CTS is not wired (--no-flow-control)."
                : "Check that the board has power, and that this is its HCI port: kits have two.";
        return new ControllerException(Kind.SILENT, "nothing answered on " + engine.name() + speeds + ". " + advice);
    }
}

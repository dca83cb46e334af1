package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the speed at which a controller answers. Blocks. */
final class ChipFinder {
    private static final int[] USUAL_SPEEDS = {115_200, 3_000_000, 1_000_000, 921_600, 2_000_000, 4_000_000};
    private static final Duration REPLY_TIME = Duration.ofMillis(250);
    private static final int TRIES_AT_FIRST_SPEED = 3;
    private static final int TRIES_AT_OTHER_SPEEDS = 2;
    private static final int TRIES_WITHOUT_UART = 12;

    private ChipFinder() {}

    /** Tries the likely speeds and then the usual ones, and leaves the controller reset. */
    static void reset(HciEngine engine, int... likely) {
        find(engine, Opcode.RESET, likely);
    }

    /** Leaves the port at the first speed at which the command is answered. */
    static void find(HciEngine engine, Opcode probe, int... likely) {
        long bytesBefore = engine.counters().get(HciMetric.BYTES_READ);
        List<Integer> tried = new ArrayList<>();
        if (engine.channel().isUart()) {
            for (int baud : IntStream.concat(IntStream.of(likely), IntStream.of(USUAL_SPEEDS))
                    .distinct()
                    .toArray()) {
                if (baud == engine.settings().baud()
                        || engine.configure(engine.settings().withBaud(baud))) {
                    if (answers(engine, probe, tried.isEmpty() ? TRIES_AT_FIRST_SPEED : TRIES_AT_OTHER_SPEEDS)) {
                        return;
                    }
                    tried.add(baud);
                }
            }
        } else if (answers(engine, probe, TRIES_WITHOUT_UART)) {
            return;
        }
        throw notFound(engine, tried, engine.counters().get(HciMetric.BYTES_READ) - bytesBefore);
    }

    /** The first try may only finish off a half packet at either end, so one is never enough. */
    static boolean answers(HciEngine engine, Opcode probe, int tries) {
        for (int i = 0; i < tries; i++) {
            try {
                engine.send(Command.of(probe).withTimeout(REPLY_TIME)).await();
                return true;
            } catch (ControllerException e) {
                if (e.kind() != Kind.COMMAND_TIMEOUT) {
                    throw e;
                }
                engine.transport().discardPartial();
            }
        }
        return false;
    }

    private static ControllerException notFound(HciEngine engine, List<Integer> tried, long bytes) {
        String speeds = tried.isEmpty()
                ? ""
                : tried.stream().map(String::valueOf).collect(Collectors.joining(", ", " at ", " baud"));
        if (bytes > 0) {
            return new ControllerException(
                    Kind.NOT_HCI,
                    engine.name() + " sent " + bytes + " bytes, but no HCI reply" + speeds + ". It may be the board's"
                            + " log port, or run an application; 'airoc probe' tells which.");
        }
        String advice = engine.settings().flowControl() && engine.channel().isHeldOff()
                ? "CTS is off: the chip is unpowered, in reset or asleep, or RTS/CTS is not wired (--no-flow-control)."
                : "Check that the board has power, and that this is its HCI port: kits have two.";
        return new ControllerException(Kind.SILENT, "nothing answered on " + engine.name() + speeds + ". " + advice);
    }
}

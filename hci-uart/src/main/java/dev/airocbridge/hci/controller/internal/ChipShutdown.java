package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.transport.H4Transport;
import dev.airocbridge.hci.util.Interrupts;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import org.slf4j.LoggerFactory;

/** Stops whatever the radio is doing, and leaves the chip where the next program will look for it. Blocks; never fails. */
final class ChipShutdown {
    static final Duration REPLY_TIME = Duration.ofMillis(400);

    private ChipShutdown() {}

    static void run(HciEngine engine, int foundAtBaud) {
        quietly(() -> {
            engine.setStrict(false);
            Pending<Reply> reset = engine.send(Command.of(Opcode.RESET));
            Interrupts.waitOut(() -> {
                reset.await(REPLY_TIME);
                H5Start.drain(engine);
            });
            BaudSwitch.leaveAt(engine, foundAtBaud);
        });
    }

    /**
     * Shuts the chip down after lost framing or a Hardware Error. The chip is still running then, and may be sending a
     * carrier. Two Resets reach it.
     */
    static void runAfterFault(Session session, HciEngine lost, int foundAtBaud) {
        boolean outOfStep = lost.fault()
                .filter(fault -> fault.kind() == Kind.HARDWARE_ERROR || fault.kind() == Kind.FRAMING_LOST)
                .isPresent();
        if (outOfStep && lost.transport() instanceof H4Transport) {
            quietly(() -> {
                HciEngine engine = session.reconnect();
                if (ChipFinder.tune(engine, lost.settings()) && ChipFinder.answers(engine, ChipFinder.RESET, 2)) {
                    BaudSwitch.leaveAt(engine, foundAtBaud);
                }
            });
        }
    }

    private static void quietly(Runnable work) {
        try {
            work.run();
        } catch (BluetoothException | CancellationException e) {
            LoggerFactory.getLogger(Controller.class).debug("closing without a reset: {}", e.getMessage());
        }
    }
}

package dev.airocbridge.hci.bridge;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.internal.ManagedController;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;

/** Offers a started controller, whatever its transport, patch and speed, to other hosts as a plain H4 controller. It takes over the calling thread, which may be any but the stack's. */
public final class Bridge {
    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final int RESET_ATTEMPTS = 3;

    private Bridge() {}

    /** Where clients come from. Only the bridge's thread calls it. */
    public interface Entrance {
        /** Waits about 100 ms for a client. The bridge closes the channel when it has finished with that client. */
        Optional<ByteChannel> awaitClient() throws IOException;
    }

    /**
     * Serves one client after another on the calling thread, and resets the controller after each. The controller must
     * run in real time and have no host. The log hears of each client's coming and going.
     *
     * <p>It returns when the controller is closed. If a controller with recovery is lost, its client is dropped.
     * So is a client that reads nothing for 5 seconds while packets wait for it.
     *
     * @throws ControllerException if a controller without recovery is lost
     * @throws CancellationException if the thread is interrupted
     */
    public static void run(Controller controller, Entrance entrance, Consumer<String> log) {
        ManagedController managed = (ManagedController) controller;
        while (!controller.closed().isDone()) {
            HciEngine engine = managed.engine();
            if (engine.fault().isPresent() || Thread.currentThread().isInterrupted()) {
                controller.closed().awaitDone(PAUSE);
                continue;
            }
            try {
                entrance.awaitClient().ifPresent(client -> serve(controller, engine, client, log));
            } catch (IOException e) {
                throw new BluetoothException("the bridge cannot take clients: " + e.getMessage(), e);
            }
        }
        controller.closed().await();
    }

    private static void serve(Controller controller, HciEngine engine, ByteChannel client, Consumer<String> log) {
        log.accept("a client connected");
        ClientSession session = new ClientSession(engine, client);
        String why;
        try (client) {
            engine.setRelay(session);
            why = session.run();
        } finally {
            engine.setRelay(null);
        }
        log.accept(why + (reset(controller, engine) ? "; the controller is reset for the next" : ""));
    }

    /**
     * Resets the controller after a client. Our Reset may cross a command of the client's that is still running, so it
     * is retried until the replies match.
     */
    private static boolean reset(Controller controller, HciEngine engine) {
        for (int attempt = 1; engine.fault().isEmpty(); attempt++) {
            try {
                engine.loop().time().sleep(PAUSE);
                // The controller repeats its settings after a Reset. Without them its watchdog would see a restart.
                controller.send(Command.of(Opcode.RESET)).await().check();
                engine.execute(Command.of(Opcode.READ_LOCAL_VERSION_INFORMATION))
                        .await();
                return true;
            } catch (BluetoothException e) {
                if (attempt == RESET_ATTEMPTS) {
                    engine.fail(new ControllerException(
                            ControllerException.Kind.COMMAND_TIMEOUT, "after the client left, " + e.getMessage(), e));
                }
            }
        }
        return false;
    }
}

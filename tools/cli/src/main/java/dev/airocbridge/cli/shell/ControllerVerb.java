package dev.airocbridge.cli.shell;

import dev.airocbridge.cli.board.HciExchange;
import dev.airocbridge.cli.board.RawCommand;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.host.BleHost;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The {@code hci} command, and what becomes of a controller that is lost. The library always brings it back, since a
 * host cannot go on after a Reset in any other way. Without {@code --recover}, any other fault ends the shell.
 */
final class ControllerVerb {
    private static final int REPLY_MILLIS = 2000;
    private static final int LONGEST_MILLIS = 3_600_000;
    private static final Duration SETTLE_TIME = Duration.ofSeconds(1);
    private static final Duration RESTART_TIME = Duration.ofSeconds(30);

    private final boolean recovers;
    private volatile boolean resetting;
    private volatile @Nullable ControllerException fatal;

    ControllerVerb(boolean recovers) {
        this.recovers = recovers;
    }

    /**
     * Whether to announce the recovery from a fault: {@code --recover} is on, and the user's Reset did not cause it.
     */
    boolean isAnnounced(ControllerException fault) {
        return recovers && !isAskedFor(fault);
    }

    private boolean isAskedFor(ControllerException fault) {
        return resetting && fault.kind() == ControllerException.Kind.RESET;
    }

    /** Interrupts the calling thread when the controller is lost for good. */
    void watch(Controller controller) {
        Thread commands = Thread.currentThread();
        controller.onFault(fault -> {
            if (!recovers && !isAskedFor(fault) && fatal == null) {
                fatal = fault;
                commands.interrupt();
            }
        });
    }

    /**
     * Waits until {@link #fatal} is up to date. A fault wakes the running command just before the fault listeners run
     * on the stack's thread. So this makes a call on that thread which changes nothing, and waits for it.
     */
    void settle(BleHost host) {
        try {
            host.cancelBackgroundConnect(host.address()).awaitDone(SETTLE_TIME);
        } catch (CancellationException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    Optional<ControllerException> fatal() {
        return Optional.ofNullable(fatal);
    }

    Verb verb(Session session) {
        return new Verb(
                "hci",
                "COMMAND [HEX]",
                "[--listen-ms MS] [--timeout-ms MS] [--force]",
                "Send a name, an opcode or OGF OCF; 'hci list'",
                words -> parse(words, session));
    }

    private Supplier<Outcome> parse(Words words, Session session) {
        boolean force = words.flag("--force");
        int timeout = millis(words, "--timeout-ms").orElse(REPLY_MILLIS);
        Integer listen = millis(words, "--listen-ms").orElse(null);
        String typed = words.isEmpty() ? "list" : words.rest("COMMAND");
        if (RawCommand.asksForList(List.of(typed))) {
            return () -> Outcome.of(RawCommand.knownAsJson(), RawCommand::printKnown);
        }
        HciExchange exchange = new HciExchange(session.job, List.of(typed), timeout, listen, force);
        return () -> {
            Reply reply = exchange.command().opcode() == Opcode.RESET.code()
                    ? reset(exchange, session.host)
                    : send(exchange, session.host);
            return reply.isSuccess()
                    ? Outcome.of(exchange.toJson(reply), out -> exchange.print(reply, out))
                    : Outcome.failed(exchange.toJson(reply), reply.toString());
        };
    }

    private static Optional<Integer> millis(Words words, String option) {
        return words.option(option).map(text -> Words.whole(option, text, 0, LONGEST_MILLIS));
    }

    private static Reply send(HciExchange exchange, BleHost host) {
        Controller controller = host.controller();
        Registration listening = controller.onEvent(exchange::hear);
        try (listening) {
            return exchange.send(controller, controller.timebase());
        }
    }

    /** Sends HCI_Reset and waits until the controller is back, so that the next line finds it working. */
    private Reply reset(HciExchange exchange, BleHost host) {
        Pending<Boolean> back = host.newPending();
        Registration watching = host.controller().onRecovery(info -> back.complete(true));
        resetting = true;
        try (watching) {
            Reply reply = send(exchange, host);
            back.await(RESTART_TIME);
            return reply;
        } finally {
            resetting = false;
        }
    }
}

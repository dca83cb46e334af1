package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.internal.TimeSource;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * The debug log of one port: its speeds, each command with its time and status, and events. A command's parameters and
 * return parameters are never shown, since any of them may be a key. Data and credits never come here.
 *
 * <p>Commands and events are for the stack's thread, and the rest for any.
 */
final class HciLog {
    private final Logger log;
    private final String port;
    private final TimeSource time;
    private long issuedAt;
    private @Nullable Command failed;
    private int failures;

    HciLog(Logger log, String port, TimeSource time) {
        this.log = log;
        this.port = port;
        this.time = time;
    }

    /** Says what became of these settings, such as that the port was opened with them. */
    void line(String what, LineSettings settings) {
        if (log.isDebugEnabled()) {
            write(what + " " + settings.baud() + " baud, parity "
                    + settings.parity().name().toLowerCase(Locale.ROOT)
                    + (settings.flowControl() ? ", RTS/CTS" : ", no flow control"));
        }
    }

    /** Starts timing a command. It is called again if the command had to wait for credit. */
    void issued(Command command) {
        if (log.isDebugEnabled()) {
            issuedAt = time.nanoTime();
        }
    }

    void answered(Command command, Reply reply) {
        if (log.isDebugEnabled()) {
            ended(command, HciStatus.describe(reply.status()) + " in", reply.isSuccess());
        }
    }

    void unanswered(Command command, String why) {
        if (log.isDebugEnabled()) {
            ended(command, why + " after", false);
        }
    }

    void unexpected(Reply reply) {
        log.debug("{}: a reply that no command waits for, to {}", port, reply);
    }

    void event(int code, byte[] parameters) {
        if (log.isDebugEnabled()) {
            EventText.of(code, parameters).ifPresent(this::write);
        }
    }

    void ended(Throwable reason) {
        log.debug("{}: ended: {}", port, reason.getMessage());
    }

    private void ended(Command command, String outcome, boolean success) {
        int tries = failed != null && Arrays.equals(failed.toH4(), command.toH4()) ? failures + 1 : 1;
        double millis = (time.nanoTime() - issuedAt) / 1e6;
        write(String.format(
                Locale.ROOT, "%s%s: %s %.1f ms", command, tries > 1 ? ", try " + tries : "", outcome, millis));
        if (!success) {
            failed = command;
            failures = tries;
        } else if (tries > 1) { // other commands may pass between two tries
            failed = null;
        }
    }

    private void write(String text) {
        log.debug("{}: {}", port, text);
    }
}

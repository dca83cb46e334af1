package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import java.time.Duration;

/** Tells firmware that has stopped answering from firmware that only lacks one command. */
final class Hang {
    private static final Duration REPLY_TIME = Duration.ofSeconds(1);

    /** How often a command is tried. One unanswered command could be a passing error on the line. */
    private static final int TRIES = 2;

    private Hang() {}

    /** Whether a controller that is still open ignores even Read Local Version. */
    static boolean isHung(Controller board) {
        return ignores(board, Opcode.READ_LOCAL_VERSION_INFORMATION)
                && !board.closed().isDone();
    }

    /** Whether a closed controller was given up because it did not answer. */
    static boolean wasLostToSilence(Controller board) {
        try {
            board.closed().await();
            return false;
        } catch (ControllerException e) {
            return e.kind() == ControllerException.Kind.SILENT || e.kind() == ControllerException.Kind.COMMAND_TIMEOUT;
        }
    }

    /** Tries Reset on a hung controller, and says whether it answers again. */
    static boolean endsWithReset(Controller board) {
        return !ignores(board, Opcode.RESET) && !ignores(board, Opcode.READ_LOCAL_VERSION_INFORMATION);
    }

    private static boolean ignores(Controller board, Opcode opcode) {
        for (int i = 0; i < TRIES; i++) {
            try {
                board.send(Command.of(opcode).withTimeout(REPLY_TIME)).await();
                return false;
            } catch (ControllerException e) {
                if (e.kind() != ControllerException.Kind.COMMAND_TIMEOUT) {
                    break;
                }
            }
        }
        return true;
    }
}

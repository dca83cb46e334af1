package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Remembers whether legacy or extended commands for advertising, scanning and connecting came first. A controller that
 * has both refuses the other kind until it is reset: Core Vol 4, Part E, 3.1.1. Any thread.
 */
final class CommandKinds {
    private @Nullable Command first;

    /** Notes a command that is to be sent. Returns the earlier one with which it would be mixed, if any. */
    synchronized Optional<Command> add(Command command) {
        if (!isLegacy(command) && !isExtended(command)) {
            return Optional.empty();
        }
        if (first == null) {
            first = command;
        }
        return Optional.of(first).filter(earlier -> isLegacy(earlier) != isLegacy(command));
    }

    synchronized boolean usesLegacy() {
        return first != null && isLegacy(first);
    }

    synchronized void onReset() {
        first = null;
    }

    private static boolean isLegacy(Command command) {
        return isBetween(command, Opcode.LE_SET_ADVERTISING_PARAMETERS, Opcode.LE_CREATE_CONNECTION);
    }

    private static boolean isExtended(Command command) {
        return isBetween(command, Opcode.LE_SET_EXTENDED_ADVERTISING_PARAMETERS, Opcode.LE_EXTENDED_CREATE_CONNECTION);
    }

    private static boolean isBetween(Command command, Opcode from, Opcode to) {
        return command.opcode() >= from.code() && command.opcode() <= to.code();
    }
}

package dev.airocbridge.gap.internal;

import dev.airocbridge.hci.spec.Command;
import java.util.function.Consumer;

/**
 * One command on the way from what the controller is doing to what is wanted.
 *
 * @param command what to send
 * @param done runs if the controller accepts it
 * @param failed runs on a refusal or a timeout, and must see to it that the same step is not due again at once
 */
record Step(Command command, Runnable done, Consumer<Throwable> failed) {
    /** For switching something off: controllers refuse that only when it is off already. */
    static Step regardless(Command command, Runnable done) {
        return new Step(command, done, failure -> done.run());
    }
}

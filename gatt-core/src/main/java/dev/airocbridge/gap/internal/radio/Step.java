package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.hci.error.MalformedPacketException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.util.ByteReader;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One command on the way from what the controller is doing to what is wanted.
 *
 * @param command what to send
 * @param done runs if the controller accepts it, with the return parameters
 * @param failed runs on a refusal or a timeout, and must see to it that the same step is not due again at once
 * @param undo for a step that needs something to be off: what switches that off, should it be on without our knowing
 * @param disallowedIsDone whether Command Disallowed means that there was nothing to do
 */
public record Step(
        Command command,
        Consumer<ByteReader> done,
        Consumer<Throwable> failed,
        @Nullable Command undo,
        boolean disallowedIsDone) {
    public Step(Command command, Runnable done, Consumer<Throwable> failed) {
        this(command, reply -> done.run(), failed, null, false);
    }

    /** For a command whose reply matters. One that is too short counts as a failure. */
    public static Step reading(Command command, Consumer<ByteReader> done, Consumer<Throwable> failed) {
        return new Step(command, done, failed, null, false);
    }

    /**
     * A step that counts as done even if it is refused. It is for switching something off, which controllers refuse
     * only when it is off already.
     */
    public static Step regardless(Command command, Runnable done) {
        return new Step(command, reply -> done.run(), failure -> done.run(), null, true);
    }

    public Step withUndo(Command switchOff) {
        return new Step(command, done, failed, switchOff, disallowedIsDone);
    }

    void onAccepted(Reply reply) {
        try {
            done.accept(new ByteReader(reply.returnParameters()));
        } catch (MalformedPacketException e) {
            failed.accept(e);
        }
    }

    /** Whether this refusal may pass if the step is tried again. */
    boolean isBusy(int status) {
        return Busy.is(status) && !(disallowedIsDone && status == HciStatus.COMMAND_DISALLOWED);
    }
}

package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import org.jspecify.annotations.Nullable;

/** What a host stack needs from a controller. */
public interface Hci {
    EventLoop loop();

    /**
     * Queues a command, from any thread. The result has the reply whatever its status, and completes on the loop before
     * any later event is delivered. It fails with a {@code ControllerException} on a timeout or a fault.
     */
    Pending<Reply> send(Command command);

    /**
     * Like {@link #send}. If the link ends while the command waits, the command is refused without being sent, as the
     * handle may be reused.
     */
    default Pending<Reply> sendAbout(AclLink link, Command command) {
        return send(command);
    }

    /** Like {@link #send}, but a refusal fails the result with an {@code HciException}. */
    default Pending<Reply> execute(Command command) {
        return send(command).map(Reply::check);
    }

    /** Whether a legacy command for advertising, scanning or connecting was the first of any since the last reset. */
    default boolean usesLegacyCommands() {
        return false;
    }

    /** Gives the controller up as lost, from any thread. Only the first fault is reported. */
    void fail(ControllerException reason);

    /**
     * The link with this handle, or null. A link is known from its connection event to the end of its disconnection
     * event. Stack thread only.
     */
    @Nullable
    AclLink link(int handle);
}

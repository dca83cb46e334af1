package dev.airocbridge.hci.spec;

import dev.airocbridge.hci.time.Pending;

/** Something that takes HCI commands. Safe for any thread. */
public interface CommandSender {
    /**
     * Queues a command. The result has the reply whatever its status; it fails with a {@link
     * dev.airocbridge.hci.error.ControllerException} if none comes.
     */
    Pending<Reply> send(Command command);
}

package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.internal.radio.Busy;
import dev.airocbridge.hci.acl.AclLink;
import dev.airocbridge.hci.engine.Hci;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.HciStatus;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Sends the commands about one link, and tries again those that find the controller busy. It sends nothing once the
 * link's end has been read, since its handle may be another link's by then.
 */
final class LinkCommands implements Hci {
    private static final Set<Integer> SECURITY_REQUESTS = Set.of(
            Opcode.LE_ENABLE_ENCRYPTION.code(),
            Opcode.AUTHENTICATION_REQUESTED.code(),
            Opcode.SET_CONNECTION_ENCRYPTION.code());

    private final Hci hci;
    private final Link link;

    /** Our request for authentication or encryption, from when the controller took it until its event. */
    private @Nullable Command securing;

    private int collisions;

    LinkCommands(Hci hci, Link link) {
        this.hci = hci;
        this.link = link;
    }

    @Override
    public void fail(ControllerException reason) {
        hci.fail(reason);
    }

    @Override
    public EventLoop loop() {
        return hci.loop();
    }

    @Override
    public @Nullable AclLink link(int handle) {
        return hci.link(handle);
    }

    @Override
    public Pending<Reply> send(Command command) {
        return send(command, Busy.RETRIES);
    }

    private Pending<Reply> send(Command command, int retries) {
        boolean secures = SECURITY_REQUESTS.contains(command.opcode());
        return hci.sendAbout(link.acl(), command).then(reply -> {
            if (reply.isSuccess()) {
                securing = secures ? command : securing;
                return loop().completed(reply);
            } else if (!link.acl().isOpen()) {
                return link.closed().view().then(how -> loop().failed(how.cause()));
            }
            // For a reply to the controller's question, Command Disallowed means that the question has lapsed. A repeat
            // could answer a later one.
            boolean busy = secures ? Busy.is(reply.status()) : reply.status() == HciStatus.CONTROLLER_BUSY;
            return busy && retries > 0 ? pause().then(over -> send(command, retries - 1)) : loop().completed(reply);
        });
    }

    /**
     * Takes the status of an event that ends authentication or encryption. After a collision it repeats our request and
     * returns true, and runs {@code giveUp} only if the controller refuses that. Loop only.
     */
    boolean repeatsAfter(int status, Runnable giveUp) {
        Command request = securing;
        if (request == null || !Busy.isCollision(status) || collisions == Busy.RETRIES) {
            securing = null;
            collisions = 0;
            return false;
        }
        collisions++;
        pause().thenRun(() -> {
            if (request.equals(securing)) { // or else the peer's own request has settled it
                send(request).thenAccept(reply -> {
                    if (!reply.isSuccess()) {
                        giveUp.run();
                    }
                });
            }
        });
        return true;
    }

    /** Waits before a retry. The peripheral waits longer, so that two hosts of this kind do not collide again. */
    private Pending<Boolean> pause() {
        Pending<Boolean> over = loop().newPending();
        Timer timer = loop().newTimer(() -> over.complete(true));
        Registration closing = link.onClose(how -> over.completeExceptionally(how.cause()));
        over.whenComplete((done, failure) -> {
            timer.cancel();
            closing.close();
        });
        timer.start(Busy.PAUSE.multipliedBy(link.role() == Role.CENTRAL ? 1 : 2));
        return over;
    }
}

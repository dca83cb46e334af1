package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.Role;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.LeFeature;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.internal.Timer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Finds out whether an LE link is established, Core Vol 6, Part B, 4.5. LE Connection Complete only says that the
 * request to connect was sent or received. If no packet follows, the link ends six intervals later with error 0x3E.
 * Anything that comes from the peer is proof, and so is a link that is still up after that time. Loop only.
 */
final class Establishment {
    /**
     * Added to the wait once the controller has accepted LE Read Remote Features. Its event will come, even on a slow
     * line, so the timer is only a last resort.
     */
    private static final Duration ANSWER_MARGIN = Duration.ofSeconds(1);

    private final Link link;
    private final boolean canAsk;
    private final Timer outlived;
    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private boolean proven;

    Establishment(Link link, ControllerInfo info) {
        this.link = link;
        this.canAsk = info.supports(Opcode.LE_READ_REMOTE_FEATURES)
                && (link.role() == Role.CENTRAL || info.supports(LeFeature.PERIPHERAL_INITIATED_FEATURES_EXCHANGE));
        this.outlived = link.loop().newTimer(this::onOutlived);
        link.acl().beforeFirstData(this::prove);
    }

    boolean isProven() {
        return proven;
    }

    /** Runs the action when there is proof, at once if there is already; never, if the link ends first. */
    void whenProven(Runnable action) {
        if (proven) {
            action.run();
        } else if (link.isOpen()) {
            waiting.add(action);
            if (waiting.size() == 1) {
                ask();
            }
        }
    }

    /** Reads the peer's features. They are the quickest proof, since its controller gives them without its host. */
    private void ask() {
        outlived.start(link.le().procedureTime());
        if (canAsk) {
            link.hci()
                    .send(Command.of(
                            Opcode.LE_READ_REMOTE_FEATURES, link.addressed().toArray()))
                    .thenAccept(reply -> {
                        if (reply.isSuccess() && !waiting.isEmpty()) {
                            outlived.start(link.le().procedureTime().plus(ANSWER_MARGIN));
                        }
                    });
        }
    }

    private void onOutlived() {
        if (link.acl().isOpen()) {
            prove();
        }
    }

    void prove() {
        proven = true;
        outlived.cancel();
        while (!waiting.isEmpty()) {
            link.loop().guard(waiting.remove());
        }
    }

    void close() {
        outlived.cancel();
        waiting.clear();
    }
}

package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.hci.spec.HciStatus;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Tells when a link's data has really gone out. When a link ends, AIROC chips report even the packets that they never
 * sent as completed, just before Disconnection Complete. So a report counts only once the answer to a later command
 * shows that the link outlived it.
 */
final class Transmissions {
    /** The largest count in an ordinary report. Chips report packets in twos, and hold a single one back. */
    private static final int ORDINARY_REPORT = 2;

    private static final Set<Integer> PEER_HUNG_UP =
            Set.of(HciStatus.REMOTE_USER_TERMINATED, HciStatus.REMOTE_LOW_RESOURCES, HciStatus.REMOTE_POWER_OFF);

    private final Link link;
    private final Queue<Runnable> reported = new ConcurrentLinkedQueue<>();

    /** The actions that the command in flight will confirm. Loop only. */
    private final Queue<Runnable> checking = new ArrayDeque<>();

    Transmissions(Link link) {
        this.link = link;
    }

    /** Runs the action once all data taken so far is known to be transmitted. Any thread. */
    void add(Runnable action) {
        link.acl().whenCompleted(() -> {
            reported.add(action);
            link.loop().execute(this::check);
        });
    }

    private void check() {
        if (!checking.isEmpty() || reported.isEmpty() || !link.acl().isOpen()) {
            return;
        }
        while (!reported.isEmpty()) {
            checking.add(reported.remove());
        }
        // Any command would do, and even a refusal or a timeout shows that no disconnection came in between.
        link.readRssi().whenComplete((rssi, failure) -> {
            if (link.acl().isOpen()) {
                runAll(checking);
                check();
            }
        });
    }

    /**
     * Runs the waiting actions if the peer disconnected normally. A peer that does so as soon as it has the last packet
     * is quicker than our confirmation.
     */
    void onClosed(DisconnectReason reason) {
        if (PEER_HUNG_UP.contains(reason.code()) && link.acl().lastReported() <= ORDINARY_REPORT) {
            runAll(checking);
            runAll(reported);
        }
    }

    private static void runAll(Queue<Runnable> actions) {
        while (!actions.isEmpty()) {
            actions.remove().run();
        }
    }
}

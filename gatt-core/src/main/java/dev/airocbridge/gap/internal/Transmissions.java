package dev.airocbridge.gap.internal;

import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.spec.HciStatus;
import java.time.Duration;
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

    /** Twice the time for which a chip holds a single report back. */
    private static final Duration LATEST_REPORT = Duration.ofMillis(500);

    private static final Set<Integer> PEER_HUNG_UP =
            Set.of(HciStatus.REMOTE_USER_TERMINATED, HciStatus.REMOTE_LOW_RESOURCES, HciStatus.REMOTE_POWER_OFF);

    private final Link link;
    private final Queue<Runnable> reported = new ConcurrentLinkedQueue<>();

    /** The actions that the command in flight will confirm. Loop only. */
    private final Queue<Runnable> checking = new ArrayDeque<>();

    /** How long the latest report took, in nanoseconds. */
    private volatile long reportTime;

    Transmissions(Link link) {
        this.link = link;
    }

    /** Runs the action once all data taken so far is known to be transmitted. Any thread. */
    void add(Runnable action) {
        long start = link.loop().nanoTime();
        link.acl().whenCompleted(() -> {
            reportTime = link.loop().nanoTime() - start;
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
     * is quicker than our confirmation. A packet whose report was overdue by then was stuck, and does not count.
     */
    void onClosed(DisconnectReason reason) {
        Duration onAir = link.transport() == Transport.LE ? link.le().procedureTime() : Duration.ZERO;
        if (PEER_HUNG_UP.contains(reason.code())
                && link.acl().lastReported() <= ORDINARY_REPORT
                && reportTime <= LATEST_REPORT.plus(onAir).toNanos()) {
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

package dev.airocbridge.testkit.bringup;

import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.Role;
import dev.airocbridge.host.BleHost;

/** The LE links that a run has made, and how many of them failed to establish. Any thread. */
final class LinkTally {
    private int made;
    private int lost;

    /** Counts the links that this host makes as central. */
    void watch(BleHost host) {
        host.onConnection(connection -> {
            if (connection.role() == Role.CENTRAL) {
                onMade();
                connection.closed().thenAccept(how -> onEnded(how.reason()));
            }
        });
    }

    private synchronized void onMade() {
        made++;
    }

    private synchronized void onEnded(DisconnectReason reason) {
        lost += reason.equals(DisconnectReason.FAIL_ESTABLISH) ? 1 : 0;
    }

    synchronized int made() {
        return made;
    }

    synchronized int lost() {
        return lost;
    }

    static String describe(int lost, int made) {
        return lost + " of " + made + " links failed to establish (0x3E)";
    }
}

package dev.airocbridge.hci.acl;

import dev.airocbridge.hci.spec.AclBuffers;
import dev.airocbridge.hci.transport.Packets;

/** The credits for one set of controller buffers. Written under the scheduler's lock. */
final class BufferPool {
    final int size;
    final int count;
    int credits;

    /** Whether there are credits, for threads without the lock. It changes far less often than their number. */
    volatile boolean hasCredits;

    int links;

    /** The links that have packets in the controller. */
    int busyLinks;

    /** The links that have exactly one packet in the controller. */
    int singleLinks;

    BufferPool(AclBuffers buffers) {
        size = Math.min(buffers.size(), Packets.MAX_ACL_DATA);
        count = buffers.isEmpty() ? 0 : buffers.count();
        credits = count;
        hasCredits = count > 0;
    }

    /** Updates the counts when a link's number of outstanding packets changes. */
    void onOutstanding(int before, int after) {
        busyLinks += Integer.signum(after) - Integer.signum(before);
        singleLinks += (after == 1 ? 1 : 0) - (before == 1 ? 1 : 0);
        credits += before - after;
        boolean any = credits > 0;
        if (hasCredits != any) {
            hasCredits = any;
        }
    }
}

package dev.airocbridge.hci.acl;

import dev.airocbridge.hci.spec.AclBuffers;
import dev.airocbridge.hci.transport.Packets;

/** The credits for one set of controller buffers. Written under the scheduler's lock. */
final class BufferPool {
    final int size;
    final int count;
    volatile int credits;
    int links;

    /** The links that have packets in the controller. */
    int busyLinks;

    /** The links that have exactly one packet in the controller. */
    int singleLinks;

    BufferPool(AclBuffers buffers) {
        size = Math.min(buffers.size(), Packets.MAX_ACL_DATA);
        count = buffers.isEmpty() ? 0 : buffers.count();
        credits = count;
    }

    /** Updates the counts when a link's number of outstanding packets changes. */
    void onOutstanding(int before, int after) {
        busyLinks += Integer.signum(after) - Integer.signum(before);
        singleLinks += (after == 1 ? 1 : 0) - (before == 1 ? 1 : 0);
        add(before - after);
    }

    private void add(int amount) {
        int before = credits;
        credits = before + amount;
    }
}

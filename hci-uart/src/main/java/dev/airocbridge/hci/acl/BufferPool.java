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

    /** Those that have exactly one. */
    int singleLinks;

    BufferPool(AclBuffers buffers) {
        size = Math.min(buffers.size(), Packets.MAX_ACL_DATA);
        count = buffers.isEmpty() ? 0 : buffers.count();
        credits = count;
    }

    /** Notes that a link's packets in the controller went from one number to another. */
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

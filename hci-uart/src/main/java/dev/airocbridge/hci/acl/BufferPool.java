package dev.airocbridge.hci.acl;

import dev.airocbridge.hci.spec.AclBuffers;
import dev.airocbridge.hci.transport.Packets;

/** The credits for one set of controller buffers. Written under the scheduler's lock. */
final class BufferPool {
    final int size;
    final int count;
    volatile int credits;
    int links;

    BufferPool(AclBuffers buffers) {
        size = Math.min(buffers.size(), Packets.MAX_ACL_DATA);
        count = buffers.isEmpty() ? 0 : buffers.count();
        credits = count;
    }

    void add(int amount) {
        int before = credits;
        credits = before + amount;
    }
}

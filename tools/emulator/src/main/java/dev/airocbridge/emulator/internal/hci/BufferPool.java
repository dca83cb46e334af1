package dev.airocbridge.emulator.internal.hci;

import java.util.ArrayDeque;
import java.util.Queue;

/**
 * ACL buffers, counted as the host must count them: one is free only when the event that frees it has reached the host.
 */
public final class BufferPool {
    private final HostInterface host;
    private final int size;
    private final int count;
    private final Queue<Release> releases = new ArrayDeque<>();
    private int used;

    private record Release(long packetNumber, int buffers) {}

    public BufferPool(HostInterface host, int size, int count) {
        this.host = host;
        this.size = size;
        this.count = count;
    }

    public int count() {
        return count;
    }

    /** Takes a buffer, or records why the packet cannot have one. */
    public boolean take(int length) {
        while (!releases.isEmpty() && host.hasSeen(releases.element().packetNumber)) {
            used -= releases.remove().buffers;
        }
        if (length > size) {
            host.breach("an ACL packet has " + length + " bytes, and a buffer holds " + size);
            return false;
        }
        if (used == count) {
            host.breach("an ACL packet was sent while all " + count + " buffers were in use");
            return false;
        }
        used++;
        return true;
    }

    /** Frees these buffers once the event that was sent last has reached the host. */
    public void release(int buffers) {
        if (buffers > 0) {
            releases.add(new Release(host.lastSent(), buffers));
        }
    }
}

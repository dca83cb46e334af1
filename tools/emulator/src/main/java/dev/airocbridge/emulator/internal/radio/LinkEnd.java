package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.BufferPool;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.ArrayDeque;
import java.util.Queue;

/** One station's end of a link, with the packets that wait there for the air. */
public final class LinkEnd {
    private static final int DISCONNECTION_COMPLETE = 0x05;

    public final Link link;
    public final Station station;
    final BufferPool pool;
    public final Address peerAddress;
    public final int handle;
    final Credits credits;

    /** The number of the event that tells the host about this link. */
    final long announcement;

    boolean open;
    boolean leaving;

    private final Queue<Packet> queue = new ArrayDeque<>();
    private int sentOfHead;

    @SuppressWarnings("ArrayRecordComponent") // private, and never compared
    private record Packet(boolean first, byte[] data) {}

    /**
     * Makes one end of a link.
     *
     * @param present false at a peripheral that missed the request to connect, and so knows nothing of the link
     */
    LinkEnd(Link link, Station station, BufferPool pool, Address peerAddress, boolean present) {
        this.open = present;
        this.link = link;
        this.station = station;
        this.pool = pool;
        this.peerAddress = peerAddress;
        this.announcement = station.host.lastSent() + 1;
        this.handle = present ? station.links.add(this) : 0;
        this.credits = new Credits(this);
    }

    boolean isCentral() {
        return link.central == this;
    }

    public LinkEnd peer() {
        return isCentral() ? link.peripheral : link.central;
    }

    void enqueue(boolean first, byte[] data) {
        queue.add(new Packet(first, data));
        link.wake();
    }

    boolean hasData() {
        return !queue.isEmpty();
    }

    /** The size of the next piece for the air. */
    int nextPiece(int limit) {
        return Math.min(limit, queue.element().data.length - sentOfHead);
    }

    /** Gives the peer's host a piece of the oldest packet. */
    void deliver(int length) {
        Packet head = queue.element();
        LinkEnd peer = peer();
        if (length > 0) {
            if (peer.station.antenna.strikes(peer.station.antenna.corruption)) {
                head.data[sentOfHead + length - 1] ^= 0x10;
            }
            peer.station.host.acl(peer.handle, head.first && sentOfHead == 0, head.data, sentOfHead, length);
        }
        sentOfHead += length;
        if (sentOfHead == head.data.length) {
            queue.remove();
            sentOfHead = 0;
            credits.add(1);
        }
    }

    /**
     * Ends the link for this host. As on the chips, packets that were never sent are reported as completed just before
     * Disconnection Complete.
     */
    void close(int reason) {
        if (open) {
            link.beforeClosing(this, reason);
            credits.add(queue.size());
            credits.reportNow();
            event(DISCONNECTION_COMPLETE, report(Status.SUCCESS).u8(reason));
            drop();
        }
    }

    void drop() {
        open = false;
        queue.clear();
        station.links.remove(this);
    }

    /** The start of most events about a link. */
    public ByteWriter report(int status) {
        return new ByteWriter().u8(status).u16(handle);
    }

    /** The start of the events of BR/EDR pairing. */
    public ByteWriter aboutPeer() {
        return new ByteWriter().bytes(peerAddress.toWire());
    }

    public boolean event(int code, ByteWriter parameters) {
        return open && station.host.event(code, parameters);
    }

    boolean leEvent(int subevent, ByteWriter parameters) {
        return open && station.host.leEvent(subevent, parameters);
    }
}

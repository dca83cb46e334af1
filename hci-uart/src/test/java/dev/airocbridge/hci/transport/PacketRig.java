package dev.airocbridge.hci.transport;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.util.Bytes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** The engine's side of a transport: packets as hex, in and out. */
final class PacketRig implements PacketSource, PacketSink {
    final Counters<HciMetric> counters = new Counters<>(HciMetric.class);
    final Queue<String> toSend = new ArrayDeque<>();
    final List<String> received = new ArrayList<>();
    final List<ControllerException> faults = new ArrayList<>();
    boolean full;

    private final byte[] slot = new byte[Packets.MAX_SIZE];

    @Override
    public int poll(byte[] target, int offset, long now) {
        byte[] packet = toSend.isEmpty() ? new byte[0] : Bytes.parseHex(toSend.remove());
        System.arraycopy(packet, 0, target, offset, packet.length);
        return packet.length;
    }

    @Override
    public byte[] claim() {
        return full ? null : slot;
    }

    @Override
    public void publish(int length, long now) {
        received.add(Bytes.hex(slot, 0, length));
    }

    @Override
    public void fail(ControllerException fault) {
        faults.add(fault);
    }
}

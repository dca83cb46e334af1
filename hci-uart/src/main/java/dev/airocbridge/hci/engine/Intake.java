package dev.airocbridge.hci.engine;

import dev.airocbridge.hci.acl.AclScheduler;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.snoop.Capture;
import dev.airocbridge.hci.spec.Event;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.transport.PacketSink;
import dev.airocbridge.hci.transport.Packets;
import dev.airocbridge.hci.util.Bytes;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The part of packet handling that runs on the reading thread. Events that change the ACL credits are applied here,
 * with no hand-off and in wire order; everything else waits in the ring.
 */
final class Intake implements PacketSink {
    private static final int AT = Packets.EVENT_HEADER;
    private static final int LINK_TYPE_ACL = 1;

    private final RxRing ring;
    private final AclScheduler acl;
    private final Capture capture;
    private final Counters<HciMetric> counters;
    private final Consumer<ControllerException> onFault;

    /** Whether a {@link Relay} is set. The other host then tracks links and credits. */
    volatile boolean relaying;

    Intake(
            RxRing ring,
            AclScheduler acl,
            Capture capture,
            Counters<HciMetric> counters,
            Consumer<ControllerException> onFault) {
        this.ring = ring;
        this.acl = acl;
        this.capture = capture;
        this.counters = counters;
        this.onFault = onFault;
    }

    @Override
    public byte @Nullable [] claim() {
        RxRing.Slot slot = ring.claim();
        return slot == null ? null : slot.bytes;
    }

    @Override
    public void publish(int length, long now) {
        RxRing.Slot slot = ring.claimedSlot();
        byte[] bytes = slot.bytes;
        capture.record(true, bytes, 0, length);
        if (bytes[0] == Packets.ACL) {
            counters.increment(HciMetric.ACL_RECEIVED);
        } else if (relaying) {
            slot.opened = null;
        } else if (Bytes.u8(bytes, 1) == Event.NUMBER_OF_COMPLETED_PACKETS) {
            returnCredits(bytes, length - AT, now);
            return; // the slot serves for the next packet
        } else {
            trackLinks(slot, length - AT, now);
        }
        slot.length = length;
        ring.publish();
    }

    @Override
    public void fail(ControllerException fault) {
        onFault.accept(fault);
    }

    private void returnCredits(byte[] bytes, int size, long now) {
        if (size == 0 || size != 1 + 4 * Bytes.u8(bytes, AT)) {
            // Credits that cannot be read are credits lost, and sending would come to a silent halt.
            fail(new ControllerException(
                    ControllerException.Kind.FRAMING_LOST,
                    "a Number Of Completed Packets event was malformed: " + Bytes.hex(bytes, 0, AT + Math.min(size, 9))
                            + ". Suspect the flow control wiring or the baud rate."));
            return;
        }
        for (int at = AT + 1; at < AT + size; at += 4) {
            acl.complete(handle(bytes, at), Bytes.u16(bytes, at + 2), now);
        }
    }

    private void trackLinks(RxRing.Slot slot, int size, long now) {
        byte[] bytes = slot.bytes;
        slot.opened = null;
        slot.endedLinks = false;
        switch (Bytes.u8(bytes, 1)) {
            case Event.LE_META -> {
                int subevent = Bytes.u8(bytes, AT);
                boolean connection = subevent == Event.LE_CONNECTION_COMPLETE
                        || subevent == Event.LE_ENHANCED_CONNECTION_COMPLETE_V1
                        || subevent == Event.LE_ENHANCED_CONNECTION_COMPLETE_V2;
                if (size >= 19 && connection && bytes[AT + 1] == 0) {
                    slot.opened = acl.open(handle(bytes, AT + 2), true, now);
                }
            }
            case Event.CONNECTION_COMPLETE -> {
                if (size >= 11 && bytes[AT] == 0 && bytes[AT + 9] == LINK_TYPE_ACL) {
                    slot.opened = acl.open(handle(bytes, AT + 1), false, now);
                }
            }
            case Event.DISCONNECTION_COMPLETE -> {
                if (size >= 4 && bytes[AT] == 0) {
                    acl.close(handle(bytes, AT + 1), now);
                }
            }
            case Event.COMMAND_COMPLETE -> {
                if (size >= 4 && Bytes.u16(bytes, AT + 1) == Opcode.RESET.code() && bytes[AT + 3] == 0) {
                    slot.endedLinks = acl.hasLinks();
                    acl.closeAll(now);
                }
            }
            default -> {}
        }
    }

    private static int handle(byte[] bytes, int at) {
        return Bytes.u16(bytes, at) & Packets.HANDLE_MASK;
    }
}

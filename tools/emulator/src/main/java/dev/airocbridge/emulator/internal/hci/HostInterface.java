package dev.airocbridge.emulator.internal.hci;

import dev.airocbridge.emulator.internal.framing.Framing;
import dev.airocbridge.emulator.internal.framing.H5Framing;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.line.Uart;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The chip's way to its host: events and their masks, received data, and the one command credit.
 *
 * <p>Packets to the host are numbered. A host is judged only by those that had reached it when it wrote.
 */
public final class HostInterface {
    public static final int VENDOR = 0xFF;

    /** The most handles that fit in one Number Of Completed Packets event. */
    public static final int MOST_COMPLETED_HANDLES = 63;

    private static final int COMMAND_COMPLETE = 0x0E;
    private static final int COMMAND_STATUS = 0x0F;
    private static final int NUMBER_OF_COMPLETED_PACKETS = 0x13;
    private static final int LE_META = 0x3E;
    private static final long DEFAULT_MASK = 0x0000_1FFF_FFFF_FFFFL;
    private static final long DEFAULT_LE_MASK = 0x1F;

    private final Uart uart;
    private final Breaches breaches;
    private @Nullable Framing framing;
    private long mask = DEFAULT_MASK;
    private long leMask = DEFAULT_LE_MASK;
    private long sent;
    private long lastReply;

    /** If the host repeated a command while its reply was on the way, the number of that first reply; otherwise 0. */
    private long overdueReply;

    private byte[] lastCommand = new byte[0];
    private long faultsAtReset;
    private boolean checksummed;
    private boolean breachesExcused;
    private long forgivingUntil;

    public HostInterface(Uart uart, Breaches breaches) {
        this.uart = uart;
        this.breaches = breaches;
    }

    /** Sets the transport. With null, nothing reaches the host. */
    public void use(@Nullable Framing transport) {
        framing = transport;
        lastReply = 0;
        overdueReply = 0;
        checksummed = false;
    }

    public void reset() {
        mask = DEFAULT_MASK;
        leMask = DEFAULT_LE_MASK;
        faultsAtReset =
                uart.inbound().faultsArrived() + uart.outbound().faults().injected();
        breachesExcused = false;
    }

    public void register(CommandTable table) {
        table.on(Op.SET_EVENT_MASK, call -> mask = call.in().i64());
        table.on(Op.LE_SET_EVENT_MASK, call -> leMask = call.in().i64());
        table.on(Op.SET_EVENT_MASK_PAGE_2, call -> {}); // none of that page's events is ever sent
    }

    /** Sets whether the transport has a CRC. If so, injected line damage does not excuse a breach. */
    public void setChecksummed(boolean on) {
        checksummed = on;
    }

    /** Notes a fault that the host cannot detect. Breaches are then ignored until its next Reset. */
    public void excuseBreaches() {
        breachesExcused = true;
    }

    /** A host may give up on a command during a stall of this length, and send the next. */
    public void forgiveCommandCredit(long stall) {
        forgivingUntil = Math.max(forgivingUntil, uart.timeline().now() + stall + Timeline.SECOND);
    }

    public void breach(String what) {
        if (!breachesExcused && (checksummed || faults() == faultsAtReset)) {
            breaches.add(what);
        }
    }

    /** Whether H5 may still be repeating a frame that the host wrote before it heard of later events. */
    public boolean mayRepeatOldFrames() {
        return framing instanceof H5Framing && faults() != faultsAtReset;
    }

    private long faults() {
        return uart.inbound().faults().injected() + uart.outbound().faults().injected();
    }

    /**
     * Records a breach if the host had no command credit. Reset needs none, and nor does a command that follows one
     * whose reply seems overdue.
     */
    public void spendCommandCredit(byte[] command) {
        int opcode = Bytes.u16(command, 1);
        boolean repeated = Arrays.equals(command, lastCommand);
        boolean excused = opcode == Op.RESET.opcode || repeated || faults() != faultsAtReset;
        boolean late = uart.timeline().now() < forgivingUntil || uart.timeline().hasJustLagged();
        // A host cannot tell the replies to a repeated command apart, and may go on after the first.
        long credit = overdueReply != 0 ? overdueReply : lastReply;
        if (!hasSeen(credit) && !excused && !late) {
            breach(String.format(Locale.ROOT, "command 0x%04X was sent without a command credit", opcode));
        }
        overdueReply = repeated && !hasSeen(lastReply) ? credit : 0;
        lastCommand = command;
    }

    /** The number of the latest packet to the host. */
    public long lastSent() {
        return sent;
    }

    public boolean hasSeen(long number) {
        return uart.inbound().seenByHost() >= number;
    }

    public boolean isCongested() {
        return framing != null && framing.isCongested();
    }

    public void afterSent(Runnable task) {
        if (framing == null) {
            task.run();
        } else {
            framing.afterSent(task);
        }
    }

    /** Sends an event. Returns false if the host has masked the event. */
    public boolean event(int code, ByteWriter parameters) {
        boolean wanted = code == VENDOR || (mask >>> (code - 1) & 1) != 0;
        if (wanted) {
            unmaskable(code, parameters);
        }
        return wanted;
    }

    public boolean leEvent(int subevent, ByteWriter parameters) {
        return (leMask >>> (subevent - 1) & 1) != 0
                && event(LE_META, new ByteWriter().u8(subevent).bytes(parameters.toArray()));
    }

    public void commandComplete(int opcode, int status, byte[] returned) {
        unmaskable(
                COMMAND_COMPLETE, new ByteWriter().u8(1).u16(opcode).u8(status).bytes(returned));
        lastReply = sent;
    }

    void commandStatus(int opcode, int status) {
        unmaskable(COMMAND_STATUS, new ByteWriter().u8(status).u8(1).u16(opcode));
        lastReply = sent;
    }

    /** Sends Number Of Completed Packets. In the array, each handle is followed by its count. */
    public void completedPackets(int[] handlesAndCounts) {
        byte[] packet = new byte[4 + 2 * handlesAndCounts.length];
        packet[0] = Framing.EVENT;
        packet[1] = NUMBER_OF_COMPLETED_PACKETS;
        packet[2] = (byte) (packet.length - 3);
        packet[3] = (byte) (handlesAndCounts.length / 2);
        for (int i = 0; i < handlesAndCounts.length; i++) {
            Bytes.put16(packet, 4 + 2 * i, handlesAndCounts[i]);
        }
        send(packet);
    }

    public void acl(int handle, boolean first, byte[] data, int offset, int length) {
        byte[] packet = new byte[5 + length];
        packet[0] = Framing.ACL;
        Bytes.put16(packet, 1, handle | (first ? 0x2000 : 0x1000));
        Bytes.put16(packet, 3, length);
        System.arraycopy(data, offset, packet, 5, length);
        send(packet);
    }

    private void unmaskable(int code, ByteWriter parameters) {
        ByteWriter header = new ByteWriter().u8(Framing.EVENT).u8(code).u8(parameters.size());
        send(header.bytes(parameters.toArray()).toArray());
    }

    private void send(byte[] packet) {
        if (framing != null) {
            framing.send(packet, ++sent);
        }
    }
}

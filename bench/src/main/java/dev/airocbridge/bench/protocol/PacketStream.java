package dev.airocbridge.bench.protocol;

import dev.airocbridge.att.Value;
import dev.airocbridge.hci.util.Bytes;

/**
 * Finds Bumble's packets in the SDUs of a channel. Each follows a big-endian 16-bit length, and need not begin or end
 * where an SDU does. Only the start of each packet is kept, so a peer's length costs no memory.
 */
final class PacketStream {
    static final int PREFIX = 2;

    /** Takes a packet of this length, of which the array may hold only the start. */
    interface Listener {
        void accept(byte[] bytes, int at, int length);
    }

    private final byte[] start;
    private final Listener listener;

    /** How much of the present packet has come, its prefix included. */
    private int have;

    PacketStream(int kept, Listener listener) {
        this.start = new byte[PREFIX + kept];
        this.listener = listener;
    }

    /** Writes the prefix of a packet that fills the rest of the array. */
    static void putLength(byte[] packet) {
        packet[0] = (byte) ((packet.length - PREFIX) >> Byte.SIZE);
        packet[1] = (byte) (packet.length - PREFIX);
    }

    void accept(Value sdu) {
        for (int at = 0; at < sdu.length(); ) {
            int taken = Math.min(sdu.length() - at, needed() - have);
            if (have < start.length) {
                System.arraycopy(sdu.array(), sdu.offset() + at, start, have, Math.min(taken, start.length - have));
            }
            at += taken;
            have += taken;
            if (have == needed()) {
                listener.accept(start, PREFIX, have - PREFIX);
                have = 0;
            }
        }
    }

    private int needed() {
        return have < PREFIX ? PREFIX : PREFIX + (Bytes.u8(start, 0) << Byte.SIZE | Bytes.u8(start, 1));
    }
}

package dev.airocbridge.l2cap;

import dev.airocbridge.hci.acl.AclReceiver;
import dev.airocbridge.hci.util.Bytes;

/** Joins ACL fragments into L2CAP frames, Core Vol 3, Part A, 7.2. A frame that came whole is not copied. */
public final class Recombiner implements AclReceiver {
    /** The largest MPS that we offer, and above our MTU on every channel in basic mode. */
    public static final int MAX_PAYLOAD = 1024;

    private static final int IDLE = -1;
    private static final int SKIPPING = -2;

    private final Frames frames;
    private final byte[] joined = new byte[Channel.HEADER + MAX_PAYLOAD];
    private int filled = IDLE;

    /** Where frames go. */
    public interface Frames {
        void onFrame(int cid, byte[] bytes, int offset, int length);

        /** A frame was cut short, too long, or had no start. Called once for it, with 0 if its channel is unknown. */
        void onDropped(int cid);
    }

    public Recombiner(Frames frames) {
        this.frames = frames;
    }

    @Override
    public void onFragment(boolean first, byte[] bytes, int offset, int length) {
        if (first) {
            if (filled > 0) {
                drop();
            }
            if (length >= Channel.HEADER && Bytes.u16(bytes, offset) == length - Channel.HEADER) {
                filled = IDLE;
                deliver(bytes, offset, length);
                return;
            }
            filled = 0;
        } else if (filled == SKIPPING || length == 0) {
            return;
        }
        if (filled == IDLE) {
            drop();
            return;
        }
        int taken = Math.min(length, joined.length - filled);
        System.arraycopy(bytes, offset, joined, filled, taken);
        filled += taken;
        if (filled >= Channel.HEADER) { // even the header may come in pieces
            int size = Channel.HEADER + Bytes.u16(joined, 0);
            if (size > joined.length || filled > size || taken < length) {
                drop();
            } else if (filled == size) {
                filled = IDLE;
                deliver(joined, 0, size);
            }
        }
    }

    private void deliver(byte[] bytes, int offset, int size) {
        frames.onFrame(Bytes.u16(bytes, offset + 2), bytes, offset + Channel.HEADER, size - Channel.HEADER);
    }

    private void drop() {
        int cid = filled >= Channel.HEADER ? Bytes.u16(joined, 2) : 0;
        filled = SKIPPING;
        frames.onDropped(cid);
    }
}

package dev.airocbridge.hci.transport;

/** Where a transport pulls outgoing packets from, at the moment it can send them. */
public interface PacketSource {
    /** Writes the next packet where {@link Packets#MAX_SIZE} bytes are free, and returns its size, or 0 if none. */
    int poll(byte[] target, int offset, long now);
}

package dev.airocbridge.hci.acl;

/**
 * Outgoing PDUs, pulled when a credit is there to carry them. Called on an I/O thread, one call at a time, so it must
 * be quick and must run no application code.
 */
public interface PduSource {
    /** Decides on the next PDU and returns its size, or 0 if there is none. */
    int peek();

    /** Writes and consumes the PDU that {@link #peek()} has just sized. */
    void take(byte[] target, int offset);
}

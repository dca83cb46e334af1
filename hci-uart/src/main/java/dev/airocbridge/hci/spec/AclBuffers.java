package dev.airocbridge.hci.spec;

/**
 * A controller's buffers for outgoing ACL data. Immutable.
 *
 * @param size the most data bytes in one packet
 * @param count how many packets it can hold
 */
public record AclBuffers(int size, int count) {
    /** What a controller reports for a pool that it does not have. */
    public static final AclBuffers NONE = new AclBuffers(0, 0);

    public boolean isEmpty() {
        return size == 0 || count == 0;
    }
}

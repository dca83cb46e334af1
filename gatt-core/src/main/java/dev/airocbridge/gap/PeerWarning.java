package dev.airocbridge.gap;

import dev.airocbridge.hci.spec.Address;

/**
 * Something about a peer that the host worked around or withheld, and that no failed operation reports: a breach of the
 * specification, for instance. Immutable.
 *
 * @param peer the address with which the peer connected
 * @param message what happened and what the host did about it, for a person to read; its wording may change
 */
public record PeerWarning(Address peer, String message) {
    /** The address, then the message. */
    @Override
    public String toString() {
        return peer + ": " + message;
    }
}

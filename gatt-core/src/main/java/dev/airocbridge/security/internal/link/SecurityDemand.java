package dev.airocbridge.security.internal.link;

import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.SecurityLevel;

/** A demand, from either side, that a link reach a level. Demands wait in a queue, and are met one at a time. */
public record SecurityDemand(Origin origin, SecurityLevel level, Pending<SecurityLevel> result) {
    public enum Origin {
        /** The application or GATT needs the level, by whichever means. */
        RAISE,
        /** The application asked for a new pairing, and so agrees to replace the bond. */
        PAIR,
        /** The peer asked. Its level decides whether we pair, but we accept any result that meets our own minimum. */
        PEER
    }
}

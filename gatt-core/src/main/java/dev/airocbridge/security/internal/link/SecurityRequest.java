package dev.airocbridge.security.internal.link;

import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.security.SecurityLevel;

/** Somebody's wish for a more secure link. */
public record SecurityRequest(Origin origin, SecurityLevel level, Pending<SecurityLevel> result) {
    public enum Origin {
        /** The application or GATT needs the level, by whichever means. */
        RAISE,
        /** The application asked for a new pairing, and so agrees to replace the bond. */
        PAIR,
        /** The peer asked. Its level decides whether to pair, but it is the peer's job to insist on it. */
        PEER
    }
}

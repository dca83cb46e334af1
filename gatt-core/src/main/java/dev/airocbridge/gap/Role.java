package dev.airocbridge.gap;

/** Our side's role on a link. */
public enum Role {
    /** The side that made the connection. */
    CENTRAL,
    /** The side that accepted it. */
    PERIPHERAL
}

package dev.airocbridge.bench.model;

import java.util.Locale;

/** What a run sends. */
public enum Mode {
    /** Notifications from the peripheral. */
    NOTIFY,
    /** Indications from the peripheral, each waiting for its confirmation. */
    INDICATE,
    /** Write commands from the central. */
    WRITE,
    /** Notifications and write commands at once. */
    DUPLEX,
    /** Requests from the central, each waiting for its response. */
    PING;

    /** Whether each value waits for the answer to the one before. */
    public boolean isRoundTrip() {
        return this == INDICATE || this == PING;
    }

    public boolean peripheralSends() {
        return this == NOTIFY || this == INDICATE || this == DUPLEX;
    }

    public boolean centralSends() {
        return this == WRITE || this == PING || this == DUPLEX;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}

package dev.airocbridge.bench.result;

import java.util.Locale;

/** What held a stream back. */
public enum Cause {
    AIR("the air"),
    UART("the UART"),
    CREDITS("ACL credits"),
    HOST("the host"),
    PEER("the peer"),
    /** The pace that the user asked for. */
    RATE("the rate asked for"),
    /** The credits that we grant a remote sender on a channel. */
    OWN_CHANNEL("our channel credits");

    private final String phrase;

    Cause(String phrase) {
        this.phrase = phrase;
    }

    /** The cause in words, for use after "limited by". */
    public String phrase() {
        return phrase;
    }

    @Override
    public String toString() {
        return (this == OWN_CHANNEL ? CREDITS : this).name().toLowerCase(Locale.ROOT);
    }
}

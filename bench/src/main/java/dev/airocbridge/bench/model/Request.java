package dev.airocbridge.bench.model;

import org.jspecify.annotations.Nullable;

/**
 * What a run asked for, with each default spelt out. A chip or a peer may have granted less.
 *
 * @param baud 0 if there is no UART to be seen
 * @param protocol the one in force, which a peer may have decided
 * @param rate the pace, in words; null for none
 */
public record Request(
        Link link, int baud, String protocol, @Nullable String rate) {
    public static final String USUAL_PROTOCOL = "tput";

    public Request(Link link, int baud) {
        this(link, baud, USUAL_PROTOCOL, null);
    }

    public Request speaking(String other) {
        return new Request(link, baud, other, rate);
    }
}

package dev.airocbridge.att.internal;

/** A connection's ATT server. Called on the stack's thread. */
public interface ServerHandler {
    /**
     * A request other than Exchange MTU, or a command; known or not, and at least one byte long. The bytes are borrowed
     * until the call returns. Each request must get one {@link Bearer#respond}, now or later.
     */
    void onPdu(Bearer bearer, byte[] bytes, int offset, int length);

    /** A well-formed Exchange MTU request. The action answers it, and must be run once, now or later. */
    default void onExchangeMtu(Runnable answer) {
        answer.run();
    }
}

package dev.airocbridge.gatt.client;

import dev.airocbridge.att.Value;

/** Receives indications, and decides when each is confirmed. It runs on the stack's thread, and must not wait. */
@FunctionalInterface
public interface IndicationListener {
    /**
     * Called on the stack's thread. If it throws, the indication is confirmed.
     *
     * @param value valid until this returns
     * @param confirm to be run from any thread, now or later; a peer gives up on the bearer after 30 s
     */
    void onIndication(Value value, Runnable confirm);
}

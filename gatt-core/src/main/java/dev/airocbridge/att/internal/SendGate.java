package dev.airocbridge.att.internal;

import dev.airocbridge.att.SendResult;

/** Says whether a value may be sent now. Asked for each value, on any thread, so it must not allocate or lock. */
public interface SendGate {
    SendGate OPEN = () -> SendResult.ACCEPTED;

    /** {@code ACCEPTED} to let the value through, or the reason not to. */
    SendResult check();
}

package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.hci.spec.HciStatus;
import java.time.Duration;

/** The refusals that only mean "not now", and how often a command is tried again after one. */
public final class Busy {
    public static final int RETRIES = 5;
    public static final Duration PAUSE = Duration.ofMillis(100);

    private Busy() {}

    /**
     * Whether the status means "busy". A chip gives Command Disallowed while a procedure of its own is under way,
     * though also for lasting reasons.
     */
    public static boolean is(int status) {
        return status == HciStatus.COMMAND_DISALLOWED || status == HciStatus.CONTROLLER_BUSY || isCollision(status);
    }

    /** Whether the status means that both ends began a procedure at the same time. */
    public static boolean isCollision(int status) {
        return status == HciStatus.PROCEDURE_COLLISION || status == HciStatus.DIFFERENT_TRANSACTION_COLLISION;
    }
}

package dev.airocbridge.hci.util;

import java.util.concurrent.CancellationException;

/** Lets clean-up work run to its end on a thread that has been interrupted. */
public final class Interrupts {
    private Interrupts() {}

    /**
     * Runs a short wait that must not be cut short. It starts over after each interrupt, which is set again at the end.
     */
    public static void waitOut(Runnable wait) {
        deferDuring(() -> {
            try {
                wait.run();
            } catch (CancellationException e) {
                if (!Thread.currentThread().isInterrupted()) {
                    throw e;
                }
                waitOut(wait);
            }
        });
    }

    /** Hides a pending interrupt from the work, and sets it again however the work ends. A new one is not hidden. */
    public static void deferDuring(Runnable work) {
        boolean interrupted = Thread.interrupted();
        try {
            work.run();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}

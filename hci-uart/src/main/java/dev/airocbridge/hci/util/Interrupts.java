package dev.airocbridge.hci.util;

/** For cleaning up, which an interrupted thread needs as much as any other. */
public final class Interrupts {
    private Interrupts() {}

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

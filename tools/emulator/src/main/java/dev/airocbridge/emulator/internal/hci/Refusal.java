package dev.airocbridge.emulator.internal.hci;

/** Ends a command with an error code. With {@link Status#INVALID_PARAMETERS} it is also a breach. */
public final class Refusal extends RuntimeException {
    final int status;

    public Refusal(int status, String why) {
        super(why, null, false, false);
        this.status = status;
    }

    public static void unless(boolean condition, int status) {
        if (!condition) {
            throw new Refusal(status, "refused");
        }
    }

    public static void invalidUnless(boolean condition, String why) {
        if (!condition) {
            throw new Refusal(Status.INVALID_PARAMETERS, why);
        }
    }
}

package dev.airocbridge.emulator.internal.hci;

/**
 * Ends a command with an error code. One that is {@linkplain #invalid invalid} is also a breach. A chip gives the same
 * code for some things that the specification allows, and those are not breaches.
 */
public final class Refusal extends RuntimeException {
    final int status;
    final boolean breach;

    public Refusal(int status, String why) {
        this(status, why, false);
    }

    private Refusal(int status, String why, boolean breach) {
        super(why, null, false, false);
        this.status = status;
        this.breach = breach;
    }

    /** A refusal for parameters that break the specification, which counts as a breach. */
    public static Refusal invalid(String why) {
        return new Refusal(Status.INVALID_PARAMETERS, why, true);
    }

    /** The refusal of a command that the specification forbids in this state. */
    public static Refusal forbidden(String why) {
        return new Refusal(Status.DISALLOWED, why, true);
    }

    public static void unless(boolean condition, int status) {
        if (!condition) {
            throw new Refusal(status, "refused");
        }
    }

    public static void invalidUnless(boolean condition, String why) {
        if (!condition) {
            throw Refusal.invalid(why);
        }
    }
}

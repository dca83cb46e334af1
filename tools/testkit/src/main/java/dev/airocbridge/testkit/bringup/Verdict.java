package dev.airocbridge.testkit.bringup;

/** How a check ended. */
public enum Verdict {
    /** It did not apply, or could not be run after an earlier failure. */
    SKIP,
    PASS,
    /** It held, but something deserves a look. */
    WARN,
    FAIL
}

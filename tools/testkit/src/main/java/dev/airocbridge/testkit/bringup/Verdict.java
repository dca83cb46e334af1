package dev.airocbridge.testkit.bringup;

/** How a check ended. */
public enum Verdict {
    /** The check did not apply, or could not be run after an earlier failure. */
    SKIP,
    PASS,
    /** The check passed, but something deserves a look. */
    WARN,
    FAIL
}

/** A pass/fail {@link dev.airocbridge.testkit.bringup.Checklist} for a board and its firmware. */
package dev.airocbridge.testkit.bringup;

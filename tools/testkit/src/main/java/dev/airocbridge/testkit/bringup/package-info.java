/** A pass/fail {@link dev.airocbridge.testkit.bringup.Checklist} for a board and its firmware. */
@NullMarked
package dev.airocbridge.testkit.bringup;

import org.jspecify.annotations.NullMarked;

/**
 * A pass/fail {@link dev.airocbridge.testkit.bringup.Checklist} for a board and its firmware.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.testkit.bringup;

import org.jspecify.annotations.NullMarked;

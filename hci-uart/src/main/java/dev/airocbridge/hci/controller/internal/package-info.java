/**
 * A controller's life: finding the chip, loading firmware, changing speed, watching for faults, recovery and shutdown.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.hci.controller.internal;

import org.jspecify.annotations.NullMarked;

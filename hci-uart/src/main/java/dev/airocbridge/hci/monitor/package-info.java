/**
 * Watching a board that runs its own application, with {@link dev.airocbridge.hci.monitor.Monitor}: its text and HCI
 * traces, its restarts and its crash dumps.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.hci.monitor;

import org.jspecify.annotations.NullMarked;

/**
 * The emulated UART and USB adapter, with their timing and faults, reached in memory or through a pseudo-terminal.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.emulator.internal.line;

import org.jspecify.annotations.NullMarked;

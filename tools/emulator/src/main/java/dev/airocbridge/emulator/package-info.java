/**
 * Emulated AIROC boards. Start with {@link dev.airocbridge.emulator.Emulator}.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.emulator;

import org.jspecify.annotations.NullMarked;

/** Emulated AIROC boards. Start with {@link dev.airocbridge.emulator.Emulator}. */
@NullMarked
package dev.airocbridge.emulator;

import org.jspecify.annotations.NullMarked;

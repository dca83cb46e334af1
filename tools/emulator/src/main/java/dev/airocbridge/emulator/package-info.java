/** Emulated AIROC boards. Start with {@link dev.airocbridge.emulator.Emulator}. */
package dev.airocbridge.emulator;

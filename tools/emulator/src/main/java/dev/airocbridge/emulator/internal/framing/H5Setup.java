package dev.airocbridge.emulator.internal.framing;

import dev.airocbridge.hci.port.LineSettings.Parity;

/**
 * The most that a chip agrees to on H5.
 *
 * @param sleepAfter nanoseconds without traffic after which it sleeps, or 0 for never
 */
public record H5Setup(int window, boolean crc, boolean outOfFrame, Parity parity, long sleepAfter) {}

package dev.airocbridge.emulator;

/** One way along a board's serial line. */
public enum Direction {
    TO_HOST,
    TO_CHIP
}

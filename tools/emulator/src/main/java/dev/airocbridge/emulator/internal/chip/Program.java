package dev.airocbridge.emulator.internal.chip;

/** The code that owns the chip's UART from one restart to the next. */
interface Program {
    Program NONE = () -> {};

    void stop();
}

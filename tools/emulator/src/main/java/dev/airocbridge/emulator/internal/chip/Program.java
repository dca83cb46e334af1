package dev.airocbridge.emulator.internal.chip;

/** What has the chip's UART from one restart to the next. */
interface Program {
    Program NONE = () -> {};

    void stop();
}

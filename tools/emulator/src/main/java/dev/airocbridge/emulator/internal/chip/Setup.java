package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.internal.radio.Capabilities;

/** What a board is built with. */
public record Setup(ChipModel chip, Capabilities capabilities, int baud, long usbLatency) {}

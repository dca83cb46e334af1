package dev.airocbridge.hci.airoc;

/**
 * Where a chip's flash is, as its minidriver addresses it.
 *
 * @param base the first address
 * @param factorySize the size of the static section at the base, which holds the device address and keys
 * @param writeSize the most bytes that one Write RAM may carry
 */
public record FlashLayout(long base, int factorySize, int writeSize) {}

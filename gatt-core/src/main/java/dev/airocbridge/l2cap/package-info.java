/**
 * L2CAP: the fixed channels, LE credit-based channels and BR/EDR basic channels, with their signalling, fragmentation
 * and recombination.
 *
 * <p>Not exported, and not meant for applications; its public types keep their names and places all the same.
 */
@NullMarked
package dev.airocbridge.l2cap;

import org.jspecify.annotations.NullMarked;

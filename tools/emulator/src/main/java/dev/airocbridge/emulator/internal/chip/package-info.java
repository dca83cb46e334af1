/**
 * One emulated chip: its model, its boot modes, its memory, its vendor commands and the faults that a test injects.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.emulator.internal.chip;

import org.jspecify.annotations.NullMarked;

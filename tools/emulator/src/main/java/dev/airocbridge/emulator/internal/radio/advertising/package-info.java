/**
 * What an emulated chip does on the LE advertising channels: it advertises, scans and initiates, by legacy or extended
 * commands, and resolves private addresses.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.emulator.internal.radio.advertising;

import org.jspecify.annotations.NullMarked;

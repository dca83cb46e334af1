/**
 * The emulated air and the LE link layer: advertising, scanning, connections, their procedures, and RF tests.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.emulator.internal.radio;

import org.jspecify.annotations.NullMarked;

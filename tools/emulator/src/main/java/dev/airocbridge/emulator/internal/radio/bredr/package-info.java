/**
 * The BR/EDR side of the emulated radio: inquiry, paging, links and Secure Simple Pairing.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.emulator.internal.radio.bredr;

import org.jspecify.annotations.NullMarked;

/**
 * How GAP's values are laid out in HCI and L2CAP: units of time, connection parameters, and the events of BR/EDR
 * pairing.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.gap.internal.codec;

import org.jspecify.annotations.NullMarked;

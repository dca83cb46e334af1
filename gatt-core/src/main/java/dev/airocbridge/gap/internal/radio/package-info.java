/**
 * The loop that brings the controller to the wanted state, and what advertising, scanning and connecting share: our
 * address, the controller's lists, and the choice between legacy and extended commands.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.gap.internal.radio;

import org.jspecify.annotations.NullMarked;

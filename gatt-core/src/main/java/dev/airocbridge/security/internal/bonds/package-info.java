/**
 * Bonds: the table that a running host uses, the stores in memory and on disk, and the resolution of private
 * addresses.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.security.internal.bonds;

import org.jspecify.annotations.NullMarked;

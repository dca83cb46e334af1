/**
 * Joins the parts of security to a host, and rotates the host's private address. The parts are in the packages below
 * this one, lowest first: {@code crypto}, {@code bonds}, {@code link}, then {@code smp} and {@code bredr}.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.security.internal;

import org.jspecify.annotations.NullMarked;

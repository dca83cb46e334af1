/**
 * What LE and BR/EDR share: a link's security level, demands to raise it, the peer's bond, and the delay after failed
 * attempts.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.security.internal.link;

import org.jspecify.annotations.NullMarked;

/**
 * BR/EDR security: Secure Simple Pairing, link keys, authentication and encryption.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.security.internal.bredr;

import org.jspecify.annotations.NullMarked;

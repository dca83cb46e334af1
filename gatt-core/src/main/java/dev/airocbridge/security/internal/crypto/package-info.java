/**
 * The Security Manager's cryptographic functions (Core Vol 3, Part H, 2.2), P-256 keys and private addresses. AES,
 * CMAC and ECDH themselves come from libraries.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.security.internal.crypto;

import org.jspecify.annotations.NullMarked;

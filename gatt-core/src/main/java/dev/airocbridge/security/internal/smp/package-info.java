/**
 * LE security: the Security Manager Protocol with legacy and Secure Connections pairing, key distribution,
 * starting encryption, and signed writes.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.security.internal.smp;

import org.jspecify.annotations.NullMarked;

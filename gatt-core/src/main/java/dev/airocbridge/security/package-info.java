/**
 * Pairing, keys and bonds. Start with {@link dev.airocbridge.security.SecurityOptions}.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.security;

import org.jspecify.annotations.NullMarked;

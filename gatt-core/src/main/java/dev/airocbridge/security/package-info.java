/** Pairing, keys and bonds. Start with {@link dev.airocbridge.security.SecurityOptions}. */
@NullMarked
package dev.airocbridge.security;

import org.jspecify.annotations.NullMarked;

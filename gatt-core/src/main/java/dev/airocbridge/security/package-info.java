/** Pairing, keys and bonds. Start with {@link dev.airocbridge.security.SecurityOptions}. */
package dev.airocbridge.security;

package dev.airocbridge.security;

/**
 * The result of securing a link. Immutable.
 *
 * @param level the protection that the link reached
 * @param bonded whether its key is that of a stored bond
 */
public record PairingOutcome(SecurityLevel level, boolean bonded) {}

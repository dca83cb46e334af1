package dev.airocbridge.security;

/**
 * What one device hands another out of band, by NFC or a cable, before Secure Connections pairing. Immutable.
 *
 * @param random the LE Secure Connections Random Value
 * @param confirm the LE Secure Connections Confirmation Value, which ties it to the device's public key
 */
public record OobData(Key random, Key confirm) {}

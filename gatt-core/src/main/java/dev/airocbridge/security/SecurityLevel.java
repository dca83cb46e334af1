package dev.airocbridge.security;

import dev.airocbridge.hci.util.Require;

/**
 * How well a link is protected or, as a requirement, the least protection that it must have. Immutable.
 *
 * @param encrypted whether the link is encrypted; without that, nothing else can be set
 * @param authenticated whether the pairing was protected against a man in the middle (MITM)
 * @param secureConnections whether the key came from Secure Connections rather than legacy pairing
 * @param keySize the key's length in bytes, 7 to 16; 0 without encryption
 */
public record SecurityLevel(boolean encrypted, boolean authenticated, boolean secureConnections, int keySize) {
    public static final int MIN_KEY_SIZE = 7;
    public static final int MAX_KEY_SIZE = 16;

    /** Security mode 1, level 1: no protection. */
    public static final SecurityLevel NONE = new SecurityLevel(false, false, false, 0);

    /** Level 2: encrypted with any key. */
    public static final SecurityLevel ENCRYPTED = new SecurityLevel(true, false, false, MIN_KEY_SIZE);

    /** Level 3: encrypted with an authenticated key. */
    public static final SecurityLevel AUTHENTICATED = new SecurityLevel(true, true, false, MIN_KEY_SIZE);

    /** Level 4: encrypted with an authenticated Secure Connections key of 16 bytes. */
    public static final SecurityLevel AUTHENTICATED_SECURE_CONNECTIONS =
            new SecurityLevel(true, true, true, MAX_KEY_SIZE);

    public SecurityLevel {
        if (encrypted) {
            Require.inRange("the key size", keySize, MIN_KEY_SIZE, MAX_KEY_SIZE);
        } else {
            Require.that(!authenticated && !secureConnections && keySize == 0, "an unencrypted link has no key");
        }
    }

    /** Whether this level is at least as strong as the other in every respect. Allocates nothing. */
    public boolean satisfies(SecurityLevel required) {
        return keySize >= required.keySize
                && (authenticated || !required.authenticated)
                && (secureConnections || !required.secureConnections);
    }

    /** The weakest level that satisfies both. */
    public SecurityLevel and(SecurityLevel other) {
        return new SecurityLevel(
                encrypted || other.encrypted,
                authenticated || other.authenticated,
                secureConnections || other.secureConnections,
                Math.max(keySize, other.keySize));
    }

    /** This level, encrypted with a Secure Connections key. */
    public SecurityLevel withSecureConnections() {
        return and(new SecurityLevel(true, false, true, MIN_KEY_SIZE));
    }

    /** This level, encrypted with a key of so many bytes. */
    public SecurityLevel withKeySize(int bytes) {
        return new SecurityLevel(true, authenticated, secureConnections, bytes);
    }

    @Override
    public String toString() {
        if (!encrypted) {
            return "not encrypted";
        }
        return "encrypted" + (authenticated ? ", authenticated" : "")
                + (secureConnections ? ", Secure Connections" : "") + ", " + keySize + "-byte key";
    }
}

package dev.airocbridge.gatt.db;

import dev.airocbridge.security.SecurityLevel;

/**
 * What a client must have before an attribute is read, written or notified. Immutable.
 *
 * @param level the least that its link must offer: encryption, authentication, Secure Connections, a key size
 * @param authorization whether the application must also have authorized it
 */
public record Protection(SecurityLevel level, boolean authorization) {
    public static final Protection NONE = of(SecurityLevel.NONE);
    public static final Protection ENCRYPTED = of(SecurityLevel.ENCRYPTED);
    public static final Protection AUTHENTICATED = of(SecurityLevel.AUTHENTICATED);

    public static Protection of(SecurityLevel level) {
        return new Protection(level, false);
    }

    public Protection withAuthorization() {
        return new Protection(level, true);
    }

    Protection withEncryptionIf(boolean needed) {
        return needed ? new Protection(level.and(SecurityLevel.ENCRYPTED), authorization) : this;
    }
}

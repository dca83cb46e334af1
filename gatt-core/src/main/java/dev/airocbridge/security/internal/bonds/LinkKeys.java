package dev.airocbridge.security.internal.bonds;

import dev.airocbridge.security.Bond.LinkKey;
import dev.airocbridge.security.SecurityLevel;

/** What the type of a link key says about it, Core Vol 4, Part E, 7.7.24. */
public final class LinkKeys {
    public static final int DEBUG = 0x03;
    public static final int CHANGED = 0x06;

    private static final int UNAUTHENTICATED_P192 = 0x04;
    private static final int AUTHENTICATED_P192 = 0x05;
    private static final int UNAUTHENTICATED_P256 = 0x07;
    private static final int AUTHENTICATED_P256 = 0x08;

    private LinkKeys() {}

    /**
     * The highest security level that the key can give. Cipher and key size are agreed anew each time that encryption
     * starts.
     */
    public static SecurityLevel strength(LinkKey key) {
        int type = key.type();
        return new SecurityLevel(
                true,
                type == AUTHENTICATED_P192 || type == AUTHENTICATED_P256,
                type == UNAUTHENTICATED_P256 || type == AUTHENTICATED_P256,
                SecurityLevel.MAX_KEY_SIZE);
    }

    public static LinkKey unauthenticated(LinkKey key) {
        return switch (key.type()) {
            case AUTHENTICATED_P192 -> new LinkKey(key.key(), UNAUTHENTICATED_P192);
            case AUTHENTICATED_P256 -> new LinkKey(key.key(), UNAUTHENTICATED_P256);
            default -> key;
        };
    }
}

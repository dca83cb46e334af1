package dev.airocbridge.security;

/** The security that a client establishes before an operation: AIROC's {@code auth_req}, with the same values. */
public enum AuthRequirement {
    /**
     * No security. A security error from the server goes to the caller, unless
     * {@link SecurityOptions#withRaiseOnRefusal} is set.
     */
    NONE(0),
    /** Encrypt the link, pairing if there is no key. */
    NO_MITM(1),
    /** Encrypt with an authenticated key, pairing again if the stored one is not. */
    MITM(2),
    /** Sign a Write Command on an unencrypted link. Without a signing key, the same as {@link #NO_MITM}. */
    SIGNED_NO_MITM(3),
    /** Sign a Write Command with an authenticated key. Without such a key, the same as {@link #MITM}. */
    SIGNED_MITM(4);

    private final int code;

    AuthRequirement(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }

    /** What the link, or the signing key, must satisfy. */
    public SecurityLevel level() {
        return switch (this) {
            case NONE -> SecurityLevel.NONE;
            case NO_MITM, SIGNED_NO_MITM -> SecurityLevel.ENCRYPTED;
            case MITM, SIGNED_MITM -> SecurityLevel.AUTHENTICATED;
        };
    }

    public boolean isSigned() {
        return this == SIGNED_NO_MITM || this == SIGNED_MITM;
    }
}

package dev.airocbridge.security;

/** What a device can show and take from its user, Core Vol 3, Part H, 2.3.2. */
public enum IoCapability {
    DISPLAY_ONLY(0),
    DISPLAY_YES_NO(1),
    KEYBOARD_ONLY(2),
    NO_INPUT_NO_OUTPUT(3),
    KEYBOARD_DISPLAY(4);

    private final int code;

    IoCapability(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }
}

package dev.airocbridge.gatt.server;

/** Whether a client that uses robust caching knows the present database, Core Vol 3, Part G, 2.5.2.1. */
public enum CachingState {
    CHANGE_AWARE(0),
    /**
     * The database has changed without the client's knowledge. Its requests by handle get Database Out Of Sync, its
     * commands are dropped, and it is sent no values.
     */
    CHANGE_UNAWARE(1),
    /** The client has read the Database Hash, and becomes change-aware with its next request. */
    READY_TO_BE_AWARE(2);

    private final int code;

    CachingState(int code) {
        this.code = code;
    }

    /** AIROC's number for this state. */
    public int code() {
        return code;
    }
}

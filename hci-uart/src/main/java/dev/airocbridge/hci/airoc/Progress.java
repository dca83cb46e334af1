package dev.airocbridge.hci.airoc;

/** Follows a firmware download. Called on the thread that waits for the download, some 20 times a second at most. */
public interface Progress {
    Progress NONE = (phase, done, total) -> {};

    /** Each phase starts with nothing done. The counts are bytes, and both are 0 for a phase that moves none. */
    void onProgress(Phase phase, long done, long total);
}

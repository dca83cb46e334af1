package dev.airocbridge.hci.airoc;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** How the download of a patch went. Immutable. Applications do not implement it. */
public interface PatchReport {
    /** The patch that was sent. */
    Patch patch();

    /** The speed at which the patch was sent. */
    int baud();

    /**
     * The chip's identity before the download. Empty if it did not report its version, like a CYW20819 in download
     * mode.
     */
    Optional<Identity> before();

    /** The chip's identity after it restarted. */
    Identity after();

    /** The time that each phase took, in their order. */
    Map<Phase, Duration> phases();

    /** What the chip's own answers say about the patch. */
    enum Outcome {
        /** The version, the configuration or the name has changed. */
        APPLIED,
        /**
         * The chip was patched before and reports the same identity. Either it had this patch already, or this one was
         * not applied.
         */
        UNCHANGED,
        /** The chip reports the same identity as before, and looks unpatched. */
        NOT_APPLIED
    }

    /**
     * The reason, if the patch was not sent: the chip had a patch already, and takes no other until it restarts. The
     * outcome is then {@code UNCHANGED}, and there are no phases.
     */
    default Optional<String> whyNotSent() {
        return Optional.empty();
    }

    default boolean wasDownloadMode() {
        return before().map(Identity::isDownloadMode).orElse(true);
    }

    default Outcome outcome() {
        boolean changed = before().filter(old -> !old.version().equals(after().version())
                        || differ(old.config(), after().config())
                        || differ(old.localName(), after().localName()))
                .isPresent();
        if (changed) {
            return Outcome.APPLIED;
        } else if (after().looksUnpatched()) {
            return Outcome.NOT_APPLIED;
        }
        return wasDownloadMode() ? Outcome.APPLIED : Outcome.UNCHANGED; // download mode runs the bare ROM
    }

    private static <T> boolean differ(Optional<T> old, Optional<T> now) {
        return old.isPresent() && now.isPresent() && !old.equals(now);
    }
}

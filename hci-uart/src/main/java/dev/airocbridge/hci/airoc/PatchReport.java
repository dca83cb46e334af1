package dev.airocbridge.hci.airoc;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/**
 * How the download of a patch went. Immutable.
 *
 * @param patch what was sent
 * @param baud the speed at which it was sent
 * @param before the chip before; empty if it answered nothing but Reset
 * @param after the chip once it had restarted
 * @param phases the time that each phase took, in their order
 */
public record PatchReport(
        Patch patch, int baud, Optional<Identity> before, Identity after, Map<Phase, Duration> phases) {
    /** What the chip's own answers say about the patch. */
    public enum Outcome {
        /** The version, the configuration or the name has changed. */
        APPLIED,
        /** The chip had a patch before, and says the same now: it may be this one, or this one did not take. */
        UNCHANGED,
        /** The chip says the same as before, and looks like its ROM. */
        NOT_APPLIED
    }

    public boolean wasDownloadMode() {
        return before.map(Identity::isDownloadMode).orElse(true);
    }

    public Outcome outcome() {
        boolean changed = before.filter(old -> !old.version().equals(after.version())
                        || differ(old.config(), after.config())
                        || differ(old.localName(), after.localName()))
                .isPresent();
        if (changed) {
            return Outcome.APPLIED;
        } else if (after.looksUnpatched()) {
            return Outcome.NOT_APPLIED;
        }
        return wasDownloadMode() ? Outcome.APPLIED : Outcome.UNCHANGED; // download mode runs the bare ROM
    }

    private static <T> boolean differ(Optional<T> old, Optional<T> now) {
        return old.isPresent() && now.isPresent() && !old.equals(now);
    }
}

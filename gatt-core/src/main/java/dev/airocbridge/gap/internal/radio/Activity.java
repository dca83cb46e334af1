package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.hci.error.ControllerException;
import org.jspecify.annotations.Nullable;

/** Something that the controller keeps doing. On LE it must pause while the address or the accept list changes. */
public interface Activity {
    /** Whether the controller is doing it now, on LE. */
    default boolean isRunning() {
        return false;
    }

    /** Whether it goes by the accept list, as it runs or as it is about to. */
    default boolean usesAcceptList() {
        return false;
    }

    /** The command that is due, if any. While paused it may only stop. */
    @Nullable
    Step next(boolean paused);

    /** What held it up may have passed. */
    default void retry() {}

    /** Fails whoever waits, and forgets the controller's state, but not what is wanted of it. */
    void onFault(ControllerException fault);
}

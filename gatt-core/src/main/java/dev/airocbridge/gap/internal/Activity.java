package dev.airocbridge.gap.internal;

import dev.airocbridge.hci.error.ControllerException;
import org.jspecify.annotations.Nullable;

/** Advertising, scanning or initiating: what must pause while the random address or the accept list changes. */
interface Activity {
    /** Whether the controller is doing it now. */
    boolean isRunning();

    /** Whether it goes by the accept list, as it runs or as it is about to. */
    boolean usesAcceptList();

    /** The command that is due, if any. While paused it may only stop. */
    @Nullable
    Step next(boolean paused);

    /** Fails whoever waits, and forgets the controller's state, but not what is wanted of it. */
    void onFault(ControllerException fault);
}

package dev.airocbridge.gap.internal.radio;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Something that the controller keeps doing. On LE it must pause while the address or a list changes. */
public interface Activity {
    /** Whether the controller is doing it now, on LE. */
    default boolean isRunning() {
        return false;
    }

    /** Whether the activity uses the filter accept list now, or will once it starts. */
    default boolean usesAcceptList() {
        return false;
    }

    /** The peers that it waits for the controller to recognise. */
    default Collection<Address> awaitedPeers() {
        return List.of();
    }

    /** The next command that the activity needs, or null. While paused, it may only return a command that stops it. */
    @Nullable
    Step next(boolean paused);

    /** Lets an activity that was refused try again, as the cause may have passed. */
    default void retry() {}

    /** Fails the callers that wait, and forgets the controller's state. The wanted state is kept for a restart. */
    void onFault(ControllerException fault);
}

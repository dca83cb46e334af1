package dev.airocbridge.emulator.internal.radio.bredr;

import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.radio.Station;
import dev.airocbridge.emulator.internal.radio.advertising.Advertiser;
import dev.airocbridge.hci.spec.Address;
import org.jspecify.annotations.Nullable;

/** Calls a device until its page scan window opens or the page timeout passes: Core Vol 2, Part B, 8.3. */
final class Page {
    /** The time between tries, which is shorter than any page scan window. */
    private static final long TRAIN = 10 * Timeline.MILLISECOND;

    private final Station station;
    private final Address peer;
    private final Outcome outcome;
    private final Alarm train;
    private final long deadline;

    interface Outcome {
        /** Called with the station that answered, or null if the page timed out. */
        void paged(@Nullable Station target);
    }

    Page(Station station, Address peer, Outcome outcome) {
        this.station = station;
        this.peer = peer;
        this.outcome = outcome;
        this.train = station.alarm(this::call);
        this.deadline = station.timeline.now() + station.classic.pageTimeout * Advertiser.SLOT;
    }

    void start() {
        train.after(TRAIN);
    }

    void cancel() {
        train.cancel();
    }

    private void call() {
        long now = station.timeline.now();
        for (Station other : station.air.around(station)) {
            if (other.publicAddress().equals(peer)
                    && other.classic.isConnectable()
                    && other.antenna.reaches(station.antenna)
                    && (other.classic.pageScan.isOpen(now) || !other.capabilities.paced())) {
                outcome.paged(other);
                return;
            }
        }
        if (now >= deadline) {
            outcome.paged(null);
        } else {
            start();
        }
    }
}

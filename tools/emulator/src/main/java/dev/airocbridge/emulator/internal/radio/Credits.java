package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.HostInterface;
import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import java.util.List;

/**
 * Tells the host of one link's completed packets as the chips do: as soon as there are two, and a single one after
 * 250 ms. The event for a single one takes the other links' singles with it.
 */
final class Credits {
    private static final int THRESHOLD = 2;
    private static final long SINGLE_DELAY = 250 * Timeline.MILLISECOND;

    private final LinkEnd end;
    private final Station station;
    private final Alarm late;
    private int completed;

    Credits(LinkEnd end) {
        this.end = end;
        this.station = end.station;
        this.late = station.alarm(this::reportSingles);
    }

    void add(int packets) {
        completed += packets;
    }

    /**
     * Reports the completed packets if there are two, or else starts the timer. A board that was given one buffer could
     * never fill a pair, so it does not wait for one.
     */
    void reportIfDue() {
        if (completed >= Math.min(THRESHOLD, end.pool.count())) {
            reportNow();
        } else if (completed > 0 && !late.isSet()) {
            late.after(SINGLE_DELAY);
        }
    }

    void reportNow() {
        if (completed > 0) {
            report(List.of(this));
        }
    }

    private void reportSingles() {
        report(station.links.all().stream()
                .map(link -> link.credits)
                .filter(credits -> credits.completed > 0)
                .limit(HostInterface.MOST_COMPLETED_HANDLES)
                .toList());
    }

    private void report(List<Credits> links) {
        int[] handlesAndCounts = new int[2 * links.size()];
        for (int i = 0; i < links.size(); i++) {
            handlesAndCounts[2 * i] = links.get(i).end.handle;
            handlesAndCounts[2 * i + 1] = links.get(i).completed;
        }
        if (station.antenna.strikes(station.antenna.lostCredits)) {
            station.host.excuseBreaches();
        } else {
            station.host.completedPackets(handlesAndCounts);
        }
        for (Credits link : links) {
            link.end.pool.release(link.completed);
            link.completed = 0;
            link.late.cancel();
        }
    }
}

package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.line.Timeline;
import java.util.ArrayList;
import java.util.List;

/** The one radio space in which all stations of an emulator hear each other. */
public final class Air {
    final Timeline timeline;
    private final List<Station> stations = new ArrayList<>();

    public Air(Timeline timeline) {
        this.timeline = timeline;
    }

    void join(Station station) {
        stations.add(station);
    }

    void leave(Station station) {
        stations.remove(station);
    }

    /** The stations that can hear this one. */
    public List<Station> around(Station sender) {
        return stations.stream()
                .filter(other -> other != sender && sender.antenna.reaches(other.antenna))
                .toList();
    }
}

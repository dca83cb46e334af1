package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Route;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Choice;
import dev.airocbridge.bench.result.FarEnd;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.metrics.HciMetric;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The sessions of one run, one for each of the central's links. Their streams are numbered link by link. */
final class Sessions {
    private final Rig rig;
    private final List<Session> all = new ArrayList<>();
    private final List<Stream> streams = new ArrayList<>();

    /** Connects one link after another, and returns when values can flow on all. */
    Sessions(Rig rig, Plan plan, Settings settings, Observer observer) {
        this.rig = rig;
        rig.allStations().forEach(station -> station.prepare(settings.baud()));
        for (Rig link : rig.links()) {
            try {
                all.add(new Session(link, plan, settings, observer));
            } catch (BluetoothException failure) {
                if (!all.isEmpty()) {
                    observer.waiting(
                            "link " + (all.size() + 1) + " of " + rig.links().size() + " could not be set up");
                }
                throw failure;
            }
        }
        all.forEach(session -> streams.addAll(session.streams()));
        if (all.stream().map(Session::peer).distinct().count() < all.size()) {
            throw new BluetoothException("two of the peers are the same device; give each one's address");
        }
        if (all.stream().map(session -> session.exchange().kind()).distinct().count() > 1) {
            throw new BluetoothException("the peers have different throughput services, and a run uses one protocol");
        }
    }

    /** The session that stands for all, since all were asked for the same. */
    Session first() {
        return all.get(0);
    }

    List<Session> all() {
        return all;
    }

    List<Stream> streams() {
        return streams;
    }

    /** How many streams each link has. */
    int directions() {
        return first().streams().size();
    }

    /** The numbers of the streams that flow in one direction. */
    IntStream inDirection(int direction) {
        return IntStream.range(0, all.size()).map(link -> link * directions() + direction);
    }

    /** The numbers of one link's streams. */
    IntStream onLink(int link) {
        return IntStream.range(link * directions(), (link + 1) * directions());
    }

    /** The longest period with which data arrives; 0 if it has none. */
    long cycleNanos() {
        return all.stream().mapToLong(Session::cycleNanos).max().orElseThrow();
    }

    boolean isOpen() {
        return all.stream().allMatch(Session::isOpen);
    }

    void checkOpen() {
        for (int i = 0; i < all.size(); i++) {
            all.get(i).checkOpen();
        }
    }

    /** Starts each link's protocol, if it has not been. */
    void start() {
        all.forEach(session -> session.exchange().start());
    }

    /** Whether every peer has ended its run. */
    boolean hasEnded() {
        for (int i = 0; i < all.size(); i++) {
            if (!all.get(i).exchange().hasEnded()) {
                return false;
            }
        }
        return true;
    }

    /** Ends each link's protocol, once all has left. */
    void finish() {
        all.forEach(session -> session.exchange().finish());
    }

    /** What the far ends reported, if their protocol has a report. */
    @Nullable
    FarEnd farEnd() {
        return all.stream()
                .map(session -> session.exchange().farEnd())
                .filter(Objects::nonNull)
                .reduce(FarEnd::plus)
                .orElse(null);
    }

    Tally tally(int stream, boolean drained) {
        return all.get(stream / directions()).exchange().tally(streams.get(stream), drained);
    }

    /** The time from one paced value to the next; 0 if they are not paced. */
    long periodNanos() {
        return all.stream()
                .mapToLong(session -> session.exchange().periodNanos())
                .max()
                .orElseThrow();
    }

    void startWatching() {
        all.forEach(Session::startWatching);
    }

    boolean hasChanged() {
        return all.stream().anyMatch(Session::hasChanged);
    }

    /** The sum of a metric over our boards. */
    long metric(HciMetric metric) {
        return rig.allStations().stream()
                .mapToLong(station -> station.controller().metric(metric))
                .sum();
    }

    /** Each stream's route, going by all that it has carried. */
    List<Route> routesSoFar() {
        return all.stream().flatMap(session -> session.routesSoFar().stream()).toList();
    }

    /** Each stream's route, going by what it carried between these readings. */
    List<Route> routes(List<Stream.Reading> before, List<Stream.Reading> after) {
        List<Route> routes = new ArrayList<>();
        for (Session session : all) {
            int from = routes.size();
            int to = from + directions();
            routes.addAll(session.routes(before.subList(from, to), after.subList(from, to)));
        }
        return routes;
    }

    /** One direction's route over all links, given each stream's. */
    Route shared(List<Route> routes, int direction) {
        return Route.shared(inDirection(direction).mapToObj(routes::get).toList());
    }

    /** The changes that are open on every link. */
    Set<Choice> choices(List<Route> routes, int direction) {
        Set<Choice> choices = first().choices(routes.get(direction).link());
        for (int i = 1; i < all.size(); i++) {
            choices.retainAll(
                    all.get(i).choices(routes.get(i * directions() + direction).link()));
        }
        return choices;
    }

    /** The notes of all links. One that does not hold for all names its links. */
    List<String> notes(List<Route> routes) {
        Map<String, List<String>> numbers = new LinkedHashMap<>();
        for (int i = 0; i < all.size(); i++) {
            Link link = routes.get(i * directions()).link();
            for (String note : all.get(i).notes(link)) {
                numbers.computeIfAbsent(note, key -> new ArrayList<>()).add(String.valueOf(i + 1));
            }
        }
        List<String> notes = new ArrayList<>();
        numbers.forEach((note, links) ->
                notes.add(links.size() >= all.size() ? note : "Link " + String.join(", ", links) + ": " + note));
        return notes;
    }

    void close() {
        all.forEach(Session::close);
    }
}

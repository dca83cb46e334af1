package dev.airocbridge.cli.peer;

import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.host.BleHost;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Finds a device by its advertised name. Where several have that name, it takes the strongest and warns. */
final class NameSearch {
    private static final int MOST_SHOWN = 8;

    /**
     * The scan ends when the first match is heard again, at least this much later. Boards with the same firmware
     * advertise equally often, so the others have been heard by then, even if a few packets were missed.
     */
    private static final Duration LEAST_LISTENING = Duration.ofMillis(200);

    /** The longest scan after the first match: above the 1.28 s at which many devices advertise when they are idle. */
    private static final Duration MOST_LISTENING = Duration.ofMillis(1500);

    private static final Comparator<ScanResult> BY_STRENGTH =
            Comparator.comparingInt(seen -> seen.rssi().orElse(Integer.MIN_VALUE));

    private final BleHost host;
    private final String name;
    private final Pending<Address> first;
    private final Pending<Void> firstAgain;
    private final Map<Address, ScanResult> strongest = new LinkedHashMap<>();
    private final Set<String> otherNames = new TreeSet<>();
    private long firstNanos;

    private NameSearch(BleHost host, String name) {
        this.host = host;
        this.name = name;
        this.first = host.newPending();
        this.firstAgain = host.newPending();
    }

    /**
     * Scans for the name, and returns the identity address of the strongest device that has it.
     *
     * @throws DeadlineException if no connectable device has the name
     */
    static Address find(BleHost host, String name, Duration timeout, Consumer<String> warnings) {
        NameSearch search = new NameSearch(host, name);
        try (Registration scan = host.scan(ScanPhys.ALL.optionsFor(host).withDuplicates(true), search::hear)
                .await()) {
            if (search.first.awaitDone(timeout)) {
                search.firstAgain.awaitDone(MOST_LISTENING);
            }
        }
        return search.choose(warnings);
    }

    private synchronized void hear(ScanResult seen) {
        if (!seen.isConnectable() || seen.name().filter(name::equals).isEmpty()) {
            if (otherNames.size() < MOST_SHOWN) {
                seen.name()
                        .ifPresent(other -> otherNames.add("'" + Text.printable(other) + "'"
                                + (seen.isConnectable() ? "" : " (not connectable)")));
            }
            return;
        }
        strongest.merge(seen.identity(), seen, (old, fresh) -> BY_STRENGTH.compare(fresh, old) > 0 ? fresh : old);
        if (strongest.size() > MOST_SHOWN) {
            strongest.remove(ranking().get(MOST_SHOWN).identity());
        }
        long now = host.controller().timebase().nanoTime();
        if (first.complete(seen.identity())) {
            firstNanos = now;
        } else if (seen.identity().equals(first.join()) && now - firstNanos >= LEAST_LISTENING.toNanos()) {
            firstAgain.complete(null);
        }
    }

    private List<ScanResult> ranking() {
        return strongest.values().stream().sorted(BY_STRENGTH.reversed()).toList();
    }

    private synchronized Address choose(Consumer<String> warnings) {
        List<ScanResult> ranking = ranking();
        if (ranking.isEmpty()) {
            throw new DeadlineException("no connectable device named '" + Text.printable(name) + "' was heard. "
                    + (otherNames.isEmpty()
                            ? "Check that it is advertising and in range"
                            : "Heard: " + String.join(", ", otherNames))
                    + ". 'airoc scan' lists the devices nearby.");
        }
        Address chosen = ranking.get(0).identity();
        if (ranking.size() > 1) {
            warnings.accept("several devices are named '" + name + "': "
                    + ranking.stream().map(NameSearch::describe).collect(Collectors.joining(", "))
                    + ". Using the strongest, " + chosen + ". To choose, give its address in place of the name.");
        }
        return chosen;
    }

    private static String describe(ScanResult seen) {
        return seen.identity() + (seen.rssi().isPresent() ? " at " + seen.rssi().getAsInt() + " dBm" : "");
    }
}

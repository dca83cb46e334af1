package dev.airocbridge.bench.run;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.bench.model.Figures;
import dev.airocbridge.bench.model.LimitModel;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Radio;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Run;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Searches one setting at a time, keeping each change that measures better. The model only proposes: real controllers
 * end events in ways that it does not know, so a spread of intervals is tried as well.
 */
final class Tuner {
    private static final double BETTER = 1.01;
    private static final List<Integer> BAUDS = List.of(3_000_000, 2_000_000, 1_000_000, 921_600);
    private static final List<Integer> MTUS = List.of(247, AttBearer.MAX_MTU);
    private static final List<Double> SPREAD = List.of(7.5, 15.0, 30.0, 50.0, 100.0);
    private static final int PROPOSALS = 3;

    private final Grid grid;
    private final Function<Settings, Optional<Run>> trial;
    private final Set<Settings> tried = new HashSet<>();
    private Run best;

    /**
     * Starts from the first run.
     *
     * @param trial measures some settings, or returns empty if the boards cannot do those settings
     */
    Tuner(Grid grid, Run first, Function<Settings, Optional<Run>> trial) {
        this.grid = grid;
        this.trial = trial;
        this.best = first;
        tried.add(pinned());
    }

    Settings search() {
        searchBaud();
        if (best.link().phy().isLe()) {
            tryEach(choices(grid.phys(), List.of(Radio.LE_2M)), Settings::withPhy);
            List<Double> intervals = new ArrayList<>(SPREAD);
            intervals.addAll(proposals());
            tryEach(choices(grid.intervals(), intervals), Settings::withInterval);
        }
        Link before = best.link();
        tryEach(grid.sizes(), Settings::withSize);
        if (best.link().mode() != Mode.PING && best.link().channel() == null) {
            int size = best.asked().size();
            List<Integer> roomy = MTUS.stream()
                    .filter(mtu -> mtu >= size + AttBearer.HEADER_SIZE)
                    .toList();
            tryEach(choices(grid.mtus(), roomy), Settings::withMtu);
        }
        if (before.phy().isLe() && !best.link().equals(before)) {
            tryEach(choices(grid.intervals(), proposals()), Settings::withInterval);
        }
        return pinned();
    }

    private void searchBaud() {
        if (!grid.bauds().isEmpty()) { // a speed beyond the one given could lose the chip
            tryEach(grid.bauds(), Settings::withBaud);
            return;
        }
        for (int baud : BAUDS) {
            if (best.line().baud() != 0 && baud > best.line().baud()) {
                attempt(pinned().withBaud(baud));
            }
        }
    }

    private List<Double> proposals() {
        return LimitModel.bestIntervals(best.link(), best.line()).subList(0, PROPOSALS);
    }

    /** The values to try. One value from the user is only where the search starts; several are all that it may try. */
    private static <T> List<T> choices(List<T> given, List<T> usual) {
        return given.size() > 1 ? given : usual;
    }

    private <T> void tryEach(List<T> values, BiFunction<Settings, T, Settings> with) {
        Settings from = pinned();
        values.forEach(value -> attempt(with.apply(from, value)));
    }

    private void attempt(Settings settings) {
        if (tried.add(settings)) {
            trial.apply(settings)
                    .filter(run -> !run.hasFaults())
                    .filter(run -> best.hasFaults() || run.goodputKbps() > BETTER * best.goodputKbps())
                    .ifPresent(run -> best = run);
        }
    }

    /** The best settings so far, with the automatic values spelt out. The size goes on following the MTU. */
    private Settings pinned() {
        Settings asked = best.asked();
        boolean le = best.link().phy().isLe();
        return asked.withMtu(best.link().channel() == null ? asked.mtuToOffer(le) : asked.mtu())
                .withInterval(le ? best.link().intervalMs() : Settings.AUTOMATIC)
                .withBaud(best.line().baud());
    }

    /** The options that repeat a run. */
    static String options(Run run) {
        Link link = run.link();
        return (link.mode() == Mode.NOTIFY ? "" : "--mode " + link.mode() + " ")
                + "--size " + link.size() + (link.channel() == null ? " --mtu " + link.mtu() : " --l2cap")
                + (link.phy().isLe()
                        ? " --phy " + link.phy() + " --interval-ms " + Figures.plain(link.intervalMs())
                        : "")
                + (run.line().baud() == 0 ? "" : " --baud " + run.line().baud());
    }
}

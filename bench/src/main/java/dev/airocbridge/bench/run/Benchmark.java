package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * Runs a sweep or a tuning on the calling thread, in real or virtual time. Interrupting that thread ends it early.
 * However it ends, {@link #report()} has what was measured.
 */
public final class Benchmark {
    private static final Duration TRIAL = Duration.ofSeconds(1);
    private static final Duration TRIAL_WARMUP = Duration.ofMillis(300);

    private final Rig rig;
    private final Plan plan;
    private final Observer observer;
    private final Instant started = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    private final List<Run> runs = new ArrayList<>();
    private final List<String> failures = new ArrayList<>();
    private Report.@Nullable Tuned tuned;
    private boolean interrupted;

    public Benchmark(Rig rig, Plan plan, Observer observer) {
        this.rig = rig;
        this.plan = plan;
        this.observer = observer;
    }

    /**
     * Measures each of these settings in order.
     *
     * @throws BluetoothException if a board or the link fails, which ends the sweep
     */
    public void sweep(List<Settings> all) {
        guarded(() -> all.forEach(settings -> run(settings, plan, all.size())));
    }

    /** Searches with short runs, starting at the grid's first settings, and then measures the best in full. */
    public void tune(Grid grid) {
        Duration length = Collections.min(List.of(plan.length(), TRIAL));
        Plan brief = plan.withTimes(length, Collections.min(List.of(plan.warmup(), TRIAL_WARMUP)));
        guarded(() -> {
            Run first = run(grid.all().get(0), plan.withTimes(length, plan.warmup()), 0);
            Run best = run(new Tuner(grid, first, settings -> trial(settings, brief)).search(), plan, 0);
            tuned = new Report.Tuned(best, Tuner.options(best));
        });
    }

    private Optional<Run> trial(Settings settings, Plan brief) {
        try {
            return Optional.of(run(settings, brief, 0));
        } catch (ControllerException e) {
            if (e.kind() != ControllerException.Kind.BAUD_FAILED) {
                throw e;
            }
            observer.waiting("skipped: " + e.getMessage());
            return Optional.empty();
        }
    }

    private void guarded(Runnable work) {
        try {
            work.run();
        } catch (CancellationException e) {
            Thread.interrupted();
            interrupted = true;
        } catch (BluetoothException e) {
            BluetoothException cause = rig.blame(e);
            failures.add("Stopped early: " + cause.getMessage());
            throw cause;
        }
    }

    private Run run(Settings settings, Plan thisPlan, int total) {
        observer.starting(runs.size() + 1, total, settings);
        Sessions session = new Sessions(rig, thisPlan, settings, observer);

        new Measurement(rig, session, thisPlan, observer).run(run -> {
            runs.add(run);
            observer.finished(run);
        });
        session.close();
        return runs.get(runs.size() - 1);
    }

    /**
     * What has been measured so far. Its failures are only those that stopped the benchmark; {@code Criteria} judges
     * the runs.
     */
    public Report report() {
        return new Report(
                        started,
                        rig.isEmulated(),
                        rig.describe(plan.isLe()),
                        List.copyOf(runs),
                        tuned,
                        interrupted,
                        List.copyOf(failures))
                .withOrigin(rig.origin());
    }
}

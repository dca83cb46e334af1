package dev.airocbridge.system.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.bench.run.Benchmark;
import dev.airocbridge.bench.run.Observer;
import dev.airocbridge.bench.run.Plan;
import dev.airocbridge.bench.run.Rig;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.time.internal.Simulation;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Two benchmarks that each take the other for a remote device, as two processes do. A benchmark blocks, so each has a
 * thread, and the threads take turns on the one virtual clock.
 */
class BenchAgainstBenchTest {
    private static final Duration TURN = Duration.ofMillis(10);

    private final Simulation clock = new Simulation();
    private Semaphore waiting = new Semaphore(0);
    private boolean oneHasEnded;

    @ParameterizedTest
    @EnumSource(names = {"ATT", "L2CAP"})
    void inDuplexNeitherWaitsForTheOtherToSendFirst(Plan.Bearer bearer) throws Exception {
        Emulator emulator = Emulator.on(clock);
        BleHost central = BleHost.open(ControllerOptions.of(emulator.addBoard().port()));
        BleHost peripheral =
                BleHost.open(ControllerOptions.of(emulator.addBoard().port()));
        Rig connecting = Rig.central(
                central,
                options -> central.connect(peripheral.address(), options).await());
        Semaphore firstTurn = waiting;
        FutureTask<Run> advertising = new FutureTask<>(() -> {
            firstTurn.acquire();
            return measure(Rig.peripheral(peripheral), bearer);
        });
        new Thread(advertising).start();
        changeTurnsSoon();

        for (Run run : List.of(measure(connecting, bearer), advertising.get())) {
            assertThat(run.flows())
                    .hasSize(2)
                    .allSatisfy(flow -> assertThat(flow.goodputKbps()).isGreaterThan(500));
            assertThat(run.flows()).extracting(flow -> flow.tally().faults()).contains(new Tally.Faults(0, 0, 0, 0));
        }
    }

    private Run measure(Rig rig, Plan.Bearer bearer) {
        Plan plan = new Plan(
                Duration.ofSeconds(1),
                Duration.ofMillis(300),
                251,
                SecurityLevel.NONE,
                bearer,
                null,
                Plan.DEFAULT.timeout());
        try {
            Benchmark benchmark = new Benchmark(rig, plan, new Observer() {});
            benchmark.sweep(List.of(Settings.DEFAULT.withMode(Mode.DUPLEX).withBaud(3_000_000)));
            return benchmark.report().runs().get(0);
        } finally {
            oneHasEnded = true;
            waiting.release();
        }
    }

    /** Background work may wait, unlike a timer's task, so the other thread may use the clock meanwhile. */
    private void changeTurnsSoon() {
        clock.schedule(TURN, () -> clock.background("turn", this::changeTurns));
    }

    private void changeTurns() {
        if (!oneHasEnded) {
            changeTurnsSoon();
            Semaphore other = waiting;
            Semaphore own = new Semaphore(0);
            waiting = own;
            other.release();
            own.acquireUninterruptibly();
        }
    }
}

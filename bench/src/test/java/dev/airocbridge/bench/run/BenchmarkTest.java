package dev.airocbridge.bench.run;

import static dev.airocbridge.bench.run.Bench.AT_50_MS;
import static dev.airocbridge.bench.run.Bench.BRIEF;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Radio;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.report.Criteria;
import dev.airocbridge.bench.result.Cause;
import dev.airocbridge.bench.result.Latency;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class BenchmarkTest {
    private static final Plan LONG = BRIEF.withTimes(Duration.ofSeconds(3), BRIEF.warmup());

    static void assertWhole(Run run) {
        Tally tally = run.tally();
        assertEquals(new Tally(tally.sent(), tally.sent(), new Tally.Faults(0, 0, 0, 0)), tally);
        assertTrue(run.goodputKbps() > 0 && run.complete(), run.toString());
    }

    private static void assertAtLimit(Run run) {
        assertWhole(run);
        assertTrue(run.shareOfLimit() >= 0.95 && run.shareOfLimit() <= 1.02, run.toString());
    }

    /** Acts once, when a run has been measured for this long. */
    static Observer at(double when, Runnable action) {
        return new Observer() {
            private boolean done;

            @Override
            public void progress(double seconds, double totalSeconds, double kbps) {
                if (!done && seconds >= when) {
                    done = true;
                    action.run();
                }
            }
        };
    }

    @ParameterizedTest
    @EnumSource(TransportKind.class)
    void notificationsFillTheAirAtFiftyMilliseconds(TransportKind transport) {
        try (Bench bench = new Bench(BoardOptions.builder(), transport, HostOptions.defaults())) {
            Run run = bench.run(AT_50_MS);
            assertEquals(new Link(Mode.NOTIFY, 244, 247, Radio.LE_2M, 50, 251, false, false, false), run.link());
            assertEquals(1366.4, run.limitKbps(), 0.05);
            assertAtLimit(run);
            assertEquals(Cause.AIR, run.limitedBy());
            assertEquals(List.of(), run.weakest().diagnosis().advice());
        }
    }

    @ParameterizedTest
    @CsvSource({"H4, ATT, false", "H4, ATT, true", "H4, EATT, true", "H5, EATT, true"})
    void everyModeReachesItsLimit(TransportKind transport, Plan.Bearer bearer, boolean encrypted) {
        try (Bench bench = new Bench(BoardOptions.builder(), transport, HostOptions.defaults())) {
            Benchmark benchmark =
                    bench.benchmark(Bench.plan(251, encrypted ? SecurityLevel.ENCRYPTED : SecurityLevel.NONE, bearer));
            benchmark.sweep(
                    new Grid(List.of(Mode.values()), List.of(), List.of(), List.of(), List.of(), List.of()).all());
            assertEquals(5, benchmark.report().runs().size());
            for (Run run : benchmark.report().runs()) {
                assertAtLimit(run);
                assertEquals(encrypted, run.link().encrypted());
                assertEquals(bearer == Plan.Bearer.EATT, run.link().eatt());
                assertEquals(
                        run.link().mode() == Mode.DUPLEX ? 2 : 1, run.flows().size());
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void underEattTheValuesReallyUseTheEnhancedBearer(Mode mode) {
        try (Bench bench = new Bench()) {
            // They are too long for the other one.
            Benchmark benchmark = bench.benchmark(Bench.plan(251, SecurityLevel.NONE, Plan.Bearer.EATT));
            Run run = Bench.run(benchmark, Settings.DEFAULT.withMode(mode).withMtu(23));
            assertEquals(61, run.link().size());
            assertAtLimit(run);
        }
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void everyModeRunsOverBredr(Mode mode) {
        try (Bench bench = new Bench()) {
            Plan plan = Bench.plan(251, SecurityLevel.ENCRYPTED, Plan.Bearer.BR_EDR);
            Run run = Bench.run(bench.benchmark(plan), Settings.DEFAULT.withMode(mode));
            assertFalse(run.link().phy().isLe());
            assertEquals(512, run.link().size());
            if (mode.isRoundTrip()) {
                assertWhole(run);
            } else {
                assertAtLimit(run);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"1M, 244, 247", "coded-s2, 244, 247", "coded-s8, 244, 247", "2M, 495, 498", "2M, 300, 517", "2M, 20, 23"
    })
    void theModelAndTheEmulatorAgree(String phy, int size, int mtu) {
        try (Bench bench = new Bench(BoardOptions.builder().codedPhy(true))) {
            Run run =
                    bench.run(AT_50_MS.withPhy(Radio.parse(phy)).withSize(size).withMtu(mtu));
            assertEquals(
                    List.of(Radio.parse(phy), size, mtu),
                    List.of(run.link().phy(), run.link().size(), run.link().mtu()));
            assertAtLimit(run);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void smallValuesArePackedUnlessThatIsOff(boolean pack) {
        try (Bench bench = new Bench(
                BoardOptions.builder(), TransportKind.H4, HostOptions.defaults().withPacking(pack))) {
            Run run = bench.run(AT_50_MS.withSize(20));
            assertEquals(pack, run.link().packed());
            assertEquals(pack ? 1152 : 320, run.limitKbps(), 0.05);
            assertAtLimit(run);
        }
    }

    @Test
    void packedNotificationsAndPlainWritesShareTheAir() {
        try (Bench bench = new Bench()) {
            Run run = bench.run(AT_50_MS.withMode(Mode.DUPLEX).withSize(20));
            assertAtLimit(run);
            assertEquals(
                    10, run.flows().get(0).goodputKbps() / run.flows().get(1).goodputKbps(), 0.1);
        }
    }

    @Test
    void aPingTakesTwoIntervals() {
        try (Bench bench = new Bench()) {
            Latency latency = bench.run(Settings.DEFAULT.withMode(Mode.PING)).latency();
            assertNotNull(latency);
            assertEquals(15, latency.p50(), 0.01);
            assertEquals(15, latency.p99(), 0.01);
            assertEquals(67, (double) latency.count(), 2);
        }
    }

    @Test
    void h5DeliversEveryValueOnceAndInOrderWithOneFrameInAHundredLost() {
        try (Bench bench =
                new Bench(BoardOptions.builder().frameLoss(0.01), TransportKind.H5, HostOptions.defaults())) {
            Run run = Bench.run(bench.benchmark(LONG), AT_50_MS);
            assertWhole(run);
            assertTrue(run.weakest().load().retransmissions() > 0);
        }
    }

    @Test
    void reportsWhatIsInForceWhenTheChipCannotDoAsAsked() {
        try (Bench bench = new Bench(BoardOptions.builder().chip(ChipModel.CYW20706))) {
            Run run = bench.run(AT_50_MS.withMtu(100).withSize(244));
            assertEquals(Radio.LE_1M, run.link().phy());
            assertEquals(97, run.link().size());
            assertTrue(
                    run.notes().contains("The PHY in force is 1M, not the 2M asked for."),
                    run.notes().toString());
            assertTrue(run.notes().contains("Values have 97 bytes, not 244: no more fit the MTU."));
        }
    }

    @ParameterizedTest
    @CsvSource({"244, true", "4, true", "4, false", "512, true"})
    void drainsWithinTwoSecondsAtTheSlowestBaudRate(int size, boolean pack) {
        try (Bench bench = new Bench(
                BoardOptions.builder(), TransportKind.H4, HostOptions.defaults().withPacking(pack))) {
            long[] times = new long[2];
            Observer stopwatch = new Observer() {
                @Override
                public void progress(double seconds, double totalSeconds, double kbps) {
                    times[0] = bench.clock.nanoTime() + Math.round((totalSeconds - seconds) * 1e9);
                }

                @Override
                public void finished(Run run) {
                    times[1] = bench.clock.nanoTime();
                }
            };
            assertWhole(Bench.run(
                    bench.benchmark(LONG, stopwatch), AT_50_MS.withSize(size).withBaud(115_200)));
            assertTrue(times[1] - times[0] < 2e9, (times[1] - times[0]) + " ns");
        }
    }

    @Test
    void damageInsideAChipFailsTheRun() {
        try (Bench bench = new Bench()) {
            Benchmark benchmark = bench.benchmark(
                    BRIEF, at(0.2, () -> bench.centralBoard.faults().corruptData(0.05)));
            assertTrue(Bench.run(benchmark, AT_50_MS).hasFaults());
            assertEquals(
                    1,
                    new Criteria(0, null).judge(benchmark.report()).failures().size());
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anUnpluggedBoardEndsTheRunAndKeepsItsFigures(boolean central) {
        try (Bench bench = new Bench()) {
            Board board = central ? bench.centralBoard : bench.peripheralBoard;
            Benchmark benchmark =
                    bench.benchmark(LONG, at(1, () -> board.faults().unplug()));
            ControllerException lost = assertThrows(ControllerException.class, () -> Bench.run(benchmark, AT_50_MS));
            assertEquals(ControllerException.Kind.PORT_LOST, lost.kind());
            Run run = benchmark.report().runs().get(0);
            assertFalse(run.complete() || run.hasFaults());
            assertEquals(1366.4, run.goodputKbps(), 14);
        }
    }

    @Test
    void aLinkThatDropsIsNotABoardsFault() {
        try (Bench bench = new Bench()) {
            Plan plan = BRIEF.withTimes(Duration.ofSeconds(10), BRIEF.warmup());
            Benchmark benchmark = bench.benchmark(plan, at(0.4, () -> bench.peripheralBoard.setInRange(false)));
            BluetoothException failure = assertThrows(BluetoothException.class, () -> Bench.run(benchmark, AT_50_MS));
            assertFalse(failure instanceof ControllerException);
            assertEquals(1, benchmark.report().failures().size());
        }
    }

    @Test
    void anInterruptKeepsWhatWasMeasured() {
        try (Bench bench = new Bench()) {
            Benchmark benchmark =
                    bench.benchmark(LONG, at(1, () -> Thread.currentThread().interrupt()));
            benchmark.sweep(List.of(AT_50_MS, AT_50_MS.withSize(20)));
            Report report = benchmark.report();
            assertTrue(report.interrupted());
            assertEquals(1, report.runs().size());
            Run run = report.runs().get(0);
            assertEquals(1, run.seconds(), 0.01);
            assertEquals(1366.4, run.goodputKbps(), 14);
            assertEquals(run.tally().sent(), run.tally().received());
            assertFalse(run.complete());
        }
    }

    @Test
    void tuningMoreThanDoublesTheGoodputBehindASlowLatencyTimer() {
        try (Bench bench = new Bench(BoardOptions.builder().usbLatency(Duration.ofMillis(16)))) {
            Benchmark benchmark = bench.benchmark(BRIEF);
            benchmark.tune(new Grid(List.of(), List.of(), List.of(), List.of(), List.of(50.0), List.of()));
            Report report = benchmark.report();
            Report.Tuned tuned = report.tuned();
            assertNotNull(tuned);
            assertEquals(50, report.runs().get(0).link().intervalMs());
            assertTrue(tuned.best().goodputKbps() >= 2 * report.runs().get(0).goodputKbps(), tuned.toString());
            assertTrue(tuned.options().matches("--size \\d+ --mtu \\d+ --phy 2M --interval-ms [\\d.]+ --baud 3000000"));
        }
    }

    @Test
    void tuningSkipsSpeedsThatAChipRefuses() {
        try (Bench bench = new Bench()) {
            Benchmark benchmark = bench.benchmark(BRIEF.withTimes(Duration.ofMillis(400), BRIEF.warmup()));
            bench.central.controller().changeBaud(115_200);
            bench.peripheral.controller().changeBaud(115_200);
            bench.centralBoard.faults().command(0xFC18).times(2).refuse(0x12);
            benchmark.tune(new Grid(List.of(), List.of(), List.of(), List.of(), List.of(7.5, 50.0), List.of()));
            Report.Tuned tuned = benchmark.report().tuned();
            assertNotNull(tuned);
            assertEquals(1_000_000, tuned.best().line().baud());
        }
    }

    @Test
    void aLossThatIsNotYetAnnouncedStillGetsTheBlame() {
        try (Bench bench = new Bench()) {
            Rig rig = Rig.pair(bench.central, bench.peripheral);
            BluetoothException symptom = new BluetoothException("the connection is closed");
            assertEquals(symptom, rig.blame(symptom));
            bench.peripheralBoard.faults().unplug();
            assertTrue(rig.blame(symptom) instanceof ControllerException);
        }
    }
}

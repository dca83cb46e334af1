package dev.airocbridge.bench.run;

import static dev.airocbridge.bench.run.Bench.AT_50_MS;
import static dev.airocbridge.bench.run.Bench.BRIEF;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.bench.model.Line;
import dev.airocbridge.bench.model.Link;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Radio;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Cause;
import dev.airocbridge.bench.result.Diagnosis;
import dev.airocbridge.bench.result.Load;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test makes one cause the real one. Several have the same settings, so only measurements tell them apart. */
class DiagnosisTest {
    private static final Duration SLOW_TIMER = Duration.ofMillis(16);

    private static void assertDiagnosis(Run run, Cause cause, String words) {
        Diagnosis diagnosis = run.weakest().diagnosis();
        assertEquals(cause, diagnosis.cause(), run.toString());
        assertTrue((diagnosis.reason() + diagnosis.advice()).contains(words), run.toString());
        BenchmarkTest.assertWhole(run);
    }

    @Test
    void shortPacketsFillTheAir() {
        try (Bench bench = new Bench()) {
            Run run = Bench.run(bench.benchmark(Bench.plan(27, SecurityLevel.NONE, Plan.Bearer.ATT)), AT_50_MS);
            assertEquals(27, run.link().dataLength());
            assertDiagnosis(run, Cause.AIR, "Data Length Extension");
        }
    }

    @Test
    void aNoisyChannelIsTheAirThoughTheHostIsOutOfCredits() {
        try (Bench bench = new Bench()) {
            bench.centralBoard.faults().packetErrors(0.3);
            assertDiagnosis(bench.run(AT_50_MS), Cause.AIR, "packets are repeated");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {115_200, 921_600, 1_000_000})
    void aSlowUart(int baud) {
        try (Bench bench = new Bench()) {
            Run run = bench.run(AT_50_MS.withBaud(baud));
            assertEquals(baud / 2560.0 * 1.952, run.limitKbps(), 0.01);
            assertDiagnosis(run, Cause.UART, "--baud 3000000");
        }
    }

    @Test
    void aSlowUartAtTheReceiverAlone() {
        try (Bench bench = new Bench()) {
            bench.central.controller().changeBaud(115_200);
            assertDiagnosis(bench.run(AT_50_MS), Cause.UART, "at 115200 baud");
        }
    }

    @Test
    void aLossyH5Line() {
        try (Bench bench =
                new Bench(BoardOptions.builder().frameLoss(0.05), TransportKind.H5, HostOptions.defaults())) {
            assertDiagnosis(bench.run(AT_50_MS), Cause.UART, "frames again");
        }
    }

    @Test
    void aSmallH5Window() {
        try (Bench bench = new Bench(BoardOptions.builder().h5Window(1), TransportKind.H5, HostOptions.defaults())) {
            assertDiagnosis(bench.run(AT_50_MS), Cause.UART, "window");
        }
    }

    @Test
    void eightBuffersBehindASlowLatencyTimerGetUnderAQuarter() {
        try (Bench bench = new Bench(BoardOptions.builder().aclCount(8).usbLatency(SLOW_TIMER))) {
            Run run = bench.run(AT_50_MS);
            assertDiagnosis(run, Cause.CREDITS, "latency timer to 1 ms");
            assertEquals(0.23, run.shareOfLimit(), 0.005);
            assertEquals(16, run.line().latencyMs(), 0.5);
            assertEquals(run.goodputKbps(), run.weakest().ceilings().credits(), 1);
            Load.Sender sender = run.weakest().load().sender();
            assertNotNull(sender);
            assertEquals(50, sender.creditRoundTripMs(), 1);
            assertEquals(1, sender.noCreditShare(), 0.02);
        }
    }

    @Test
    void oneBuffer() {
        try (Bench bench = new Bench(BoardOptions.builder().aclCount(1))) {
            assertDiagnosis(bench.run(AT_50_MS), Cause.CREDITS, "--interval-ms 7.5");
        }
    }

    @Test
    void aHostThatKeepsPausing() {
        try (Bench bench = new Bench()) {
            Observer hog = new Observer() {
                @Override
                public void progress(double seconds, double totalSeconds, double kbps) {
                    bench.clock.sleep(Duration.ofMillis(900));
                }
            };
            Plan plan = BRIEF.withTimes(Duration.ofSeconds(3), BRIEF.warmup());
            assertDiagnosis(Bench.run(bench.benchmark(plan, hog), AT_50_MS), Cause.HOST, "nothing to send");
        }
    }

    @Test
    void lateWakeUpsTurnTheSameShortfallFromTheAirToTheHost() {
        Link link = new Link(Mode.NOTIFY, 244, 247, Radio.LE_2M, 50, 251, false, false, false);
        Line line = new Line(3_000_000, 10, 0, 251, 6, 1);
        Load.Sender outOfCredits = new Load.Sender(15, 1, 0);
        assertEquals(
                Cause.AIR,
                Diagnosis.of(link, line, 800, 5, new Load(outOfCredits, 0.35, 0, 0, 0, 0))
                        .cause());
        assertEquals(
                Cause.HOST,
                Diagnosis.of(link, line, 800, 5, new Load(outOfCredits, 0.35, 8, 0.01, 0, 0))
                        .cause());
        assertEquals(
                Cause.HOST,
                Diagnosis.of(link, line, 800, 5, new Load(outOfCredits, 0.35, 0, 0, 3, 0))
                        .cause());
    }

    private static Diagnosis at800Kbps(Link link, Load load) {
        return Diagnosis.of(link, new Line(3_000_000, 10, 0, 251, 6, 1), 800, 5, load);
    }

    @Test
    void oneShortWaitIsNotABusyMachineAndABusyOneKeepsTheOtherAdvice() {
        Link link = new Link(Mode.NOTIFY, 180, 247, Radio.LE_2M, 50, 251, false, false, false);
        Load.Sender sender = new Load.Sender(15, 1, 0);
        assertEquals(
                "the air",
                at800Kbps(link, new Load(sender, 0.35, 1, 0.004 / 5, 0, 0)).phrase());
        assertEquals(
                "the host or the air",
                at800Kbps(link, new Load(sender, 0.35, 8, 0.01, 0, 0)).phrase());
        Diagnosis busy = at800Kbps(link, new Load(sender, 0.35, 40, 0.2, 0, 0));
        assertEquals("the host", busy.phrase());
        assertTrue(busy.advice().get(1).contains("--size 244"), busy.toString());
    }

    @Test
    void aBusyMachineDoesNotHideALineThatStalls() {
        try (Bench bench = new Bench()) {
            Observer busyAndStalling = new Observer() {
                private int calls;

                @Override
                public void progress(double seconds, double totalSeconds, double kbps) {
                    Duration frozen = Duration.ofMillis(70);
                    bench.centralBoard.faults().stall(frozen);
                    bench.peripheralBoard.faults().stall(++calls % 5 == 0 ? Duration.ofMillis(370) : frozen);
                    bench.clock.sleep(frozen);
                }
            };
            Plan plan = BRIEF.withTimes(Duration.ofSeconds(3), BRIEF.warmup());
            Run run = Bench.run(bench.benchmark(plan, busyAndStalling), AT_50_MS);
            assertDiagnosis(run, Cause.UART, "The UART stalls");
            assertTrue(run.isSpoiled());
        }
    }

    @Test
    void aHigherBaudIsNotAdvisedForALineThatIsIdle() {
        Link link = new Link(Mode.NOTIFY, 244, 247, Radio.LE_2M, 50, 251, false, false, false);
        Line line = new Line(921_600, 10, 0, 251, 6, 1);
        Load idle = new Load(new Load.Sender(15, 1, 0), 0.02, 0, 0, 0, 0);
        assertFalse(Diagnosis.of(link, line, 14, 5, idle).advice().toString().contains("--baud"));
    }

    @Test
    void aLongIntervalIsSetUpAndDrainedInAFewEvents() {
        try (Bench bench = new Bench()) {
            Run run = Bench.run(bench.benchmark(Plan.DEFAULT), Settings.DEFAULT.withInterval(1000));
            assertDiagnosis(run, Cause.AIR, "100%");
            assertTrue(bench.clock.nanoTime() < 12e9, bench.clock.nanoTime() + " ns");
        }
    }

    @Test
    void aPingThatMissesItsEvents() {
        try (Bench bench = new Bench(BoardOptions.builder().usbLatency(SLOW_TIMER))) {
            assertDiagnosis(bench.run(Settings.DEFAULT.withMode(Mode.PING)), Cause.UART, "latency timer");
        }
    }
}

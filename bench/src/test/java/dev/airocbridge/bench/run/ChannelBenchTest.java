package dev.airocbridge.bench.run;

import static dev.airocbridge.bench.run.Bench.AT_50_MS;
import static dev.airocbridge.bench.run.BenchmarkTest.assertWhole;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.bench.ChannelStream;
import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.result.Cause;
import dev.airocbridge.bench.result.Diagnosis;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The benchmark over a credit-based channel. */
class ChannelBenchTest {
    private static final Plan L2CAP = Bench.plan(251, SecurityLevel.NONE, Plan.Bearer.L2CAP);
    private static final ChannelOptions USUAL = ChannelOptions.defaults();

    private static void advertise(Bench bench) {
        bench.peripheral.onConnection(connection -> connection.updateDataLength(251));
        bench.peripheral.advertise(Advertising.of("far end")).await();
    }

    private static Benchmark against(Bench bench, ChannelOptions options, Consumer<L2capChannel> peer) {
        bench.peripheral.listenForChannels(TputService.PSM, options, peer);
        advertise(bench);
        return bench.againstRemote(L2CAP);
    }

    private static Run againstStream(Bench bench, Plan plan, ChannelOptions options, Mode mode) {
        ChannelStream.listen(bench.peripheral, TputService.PSM, options, 245, line -> {});
        advertise(bench);
        return Bench.run(bench.againstRemote(plan), AT_50_MS.withMode(mode));
    }

    private static void assertVerdict(Run run, String phrase, String words) {
        Diagnosis diagnosis = run.weakest().diagnosis();
        assertEquals(phrase, diagnosis.phrase(), run.toString());
        assertTrue((diagnosis.reason() + diagnosis.advice()).contains(words), diagnosis.toString());
    }

    /** At 2M, 35 exchanges of a 251-byte packet fit 50 ms: 245 bytes of an SDU in each, or 247 of a long one. */
    @ParameterizedTest
    @CsvSource({"NOTIFY, 0, 1372", "WRITE, 0, 1372", "DUPLEX, 0, 1568", "NOTIFY, 65535, 1382"})
    void reachesItsLimitWithNothingLost(Mode mode, int size, double limit) {
        try (Bench bench = new Bench()) {
            Run run = Bench.run(bench.benchmark(L2CAP), AT_50_MS.withMode(mode).withSize(size));
            assertWhole(run);
            assertEquals(limit, run.limitKbps(), 0.01 * limit);
            assertTrue(run.shareOfLimit() >= 0.95 && run.shareOfLimit() <= 1.02, run.toString());
            assertEquals(Cause.AIR, run.limitedBy());
        }
    }

    @Test
    void anSduThatTakesSecondsIsNeitherAStopNorALoss() {
        try (Bench bench = new Bench()) {
            Run run =
                    Bench.run(bench.benchmark(L2CAP), AT_50_MS.withSize(50_000).withBaud(115_200));
            assertWhole(run);
            assertFalse(run.weakest().load().gaps().endedInSilence());
            assertVerdict(run, "the UART", "--baud 3000000");
        }
    }

    @Test
    void fewCreditsAreACeilingOfThePeer() {
        try (Bench bench = new Bench()) {
            Run run =
                    Bench.run(bench.benchmark(L2CAP.withChannel(L2CAP.channel().withCredits(4))), AT_50_MS);
            assertWhole(run);
            assertEquals(run.goodputKbps(), run.weakest().ceilings().channel(), 2);
            assertVerdict(run, "the peer", "Use --credits 64: up to 1372 kbps");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"NOTIFY", "WRITE"})
    void theStreamIsAFarEndForEitherDirection(Mode mode) {
        try (Bench bench = new Bench()) {
            Run run = againstStream(bench, L2CAP, USUAL, mode);
            assertEquals(1372, run.goodputKbps(), 30);
            assertEquals(mode == Mode.NOTIFY, run.tally().faults() != null);
            assertFalse(run.hasFaults());
        }
    }

    @Test
    void aRemoteDeviceThatGrantsFewCreditsIsNamed() {
        try (Bench bench = new Bench()) {
            assertVerdict(
                    againstStream(bench, L2CAP, USUAL.withCredits(3), Mode.WRITE), "the peer", "It grants 3 credits");
        }
    }

    @Test
    void ourOwnFewCreditsAreNotBlamedOnARemoteSender() {
        try (Bench bench = new Bench()) {
            Plan plan = L2CAP.withChannel(L2CAP.channel().withCredits(2));
            assertVerdict(againstStream(bench, plan, USUAL, Mode.NOTIFY), "our channel credits", "--credits 64");
        }
    }

    @Test
    void aSlowReaderIsNotTakenForOurHost() {
        try (Bench bench = new Bench()) {
            Benchmark benchmark = against(bench, USUAL.withCredits(40), channel -> readSlowly(bench, channel));
            assertVerdict(Bench.run(benchmark, AT_50_MS.withMode(Mode.WRITE)), "the peer", "reads slowly");
        }
    }

    private static void readSlowly(Bench bench, L2capChannel channel) {
        if (channel.receive(new byte[245], Duration.ZERO) != L2capChannel.END) {
            bench.clock.schedule(Duration.ofMillis(10), () -> readSlowly(bench, channel));
        }
    }

    @Test
    void aPeerThatNeverReadsFailsTheRun() {
        try (Bench bench = new Bench()) {
            Benchmark benchmark = against(bench, USUAL.withCredits(400), channel -> {});
            assertThrows(BluetoothException.class, () -> Bench.run(benchmark, AT_50_MS.withMode(Mode.WRITE)));
            assertVerdict(benchmark.report().runs().get(0), "the peer", "returned no more credits");
        }
    }

    @Test
    void aSkippedSduIsLostAndAClosedChannelEndsTheRun() {
        try (Bench bench = new Bench()) {
            Benchmark benchmark = against(bench, USUAL, channel -> {
                for (int count : new int[] {0, 1, 3, 4}) {
                    channel.trySend(NumberedValues.fill(new byte[600], count)).check();
                }
                bench.clock.schedule(Duration.ofSeconds(1), channel::close);
            });
            BluetoothException end = assertThrows(BluetoothException.class, () -> Bench.run(benchmark, AT_50_MS));
            assertEquals("the peer closed the channel", end.getMessage());
            assertEquals(
                    "4 received; 1 lost, 0 duplicated, 0 reordered, 0 corrupted",
                    benchmark.report().runs().get(0).tally().toString());
        }
    }

    @Test
    void aWrongPsmNamesTheOption() {
        try (Bench bench = new Bench()) {
            advertise(bench);
            BluetoothException refusal =
                    assertThrows(BluetoothException.class, () -> Bench.run(bench.againstRemote(L2CAP), AT_50_MS));
            assertTrue(String.valueOf(refusal.getMessage()).contains("--psm"), refusal.getMessage());
        }
    }
}

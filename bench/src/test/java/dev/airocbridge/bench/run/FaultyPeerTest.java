package dev.airocbridge.bench.run;

import static dev.airocbridge.bench.run.Bench.BRIEF;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.att.ValueSender;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.report.Criteria;
import dev.airocbridge.bench.result.Cause;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Firmware with a filler of its own, which is slow, hangs, miscounts or wants another interval. */
class FaultyPeerTest {
    private static final Plan TWELVE_SECONDS = BRIEF.withTimes(Duration.ofSeconds(12), Duration.ofSeconds(1));
    private static final int NEVER = Integer.MAX_VALUE;

    private final Bench bench = new Bench(
            BoardOptions.builder(), TransportKind.H4, HostOptions.defaults().withParameterPolicy(new IntervalKeeper()));

    @AfterEach
    void close() {
        bench.close();
    }

    /** @param firstBytes gives the first four bytes of the value with that index */
    private void firmware(int periodMs, int hangsAfterMs, IntUnaryOperator firstBytes) {
        GattDatabase database = GattDatabase.of(
                Service.primary(Uuid.of16(0x180A))
                        .add(Characteristic.builder(Uuid.of16(0x2A26), Property.READ)
                                .value("2.7-rc1")),
                Service.primary(TputService.SERVICE).add(Characteristic.builder(TputService.NOTIFY, Property.NOTIFY)));
        bench.peripheral.serve(database).onSubscription(database.characteristic(TputService.NOTIFY), subscription -> {
            if (subscription.notifications()) {
                send(
                        subscription.client().notifications(subscription.characteristic()),
                        0,
                        periodMs,
                        hangsAfterMs / periodMs,
                        firstBytes);
            }
        });
        bench.peripheral.onConnection(connection -> connection.updateDataLength(251));
        bench.peripheral.advertise(Advertising.of(TputService.NAME)).await();
    }

    private void send(ValueSender sender, int index, int periodMs, int last, IntUnaryOperator firstBytes) {
        byte[] value = new byte[244];
        Arrays.fill(value, (byte) 0xA5);
        Bytes.put32(value, 0, firstBytes.applyAsInt(index));
        if (sender.trySend(value).isAccepted() && index < last) {
            bench.clock.schedule(
                    Duration.ofMillis(periodMs), () -> send(sender, index + 1, periodMs, last, firstBytes));
        }
    }

    private Report measure(Plan plan, Settings... settings) {
        Benchmark benchmark = bench.againstRemote(plan);
        benchmark.sweep(settings.length == 0 ? List.of(Settings.DEFAULT) : List.of(settings));
        return new Criteria(0, null).judge(benchmark.report());
    }

    @ParameterizedTest
    @CsvSource({"2, 500", "2, 2000", "20, 12900", "500, 11000"})
    void aPeerThatHangsFailsTheRunHoweverLate(int periodMs, int hangsAfterMs) {
        firmware(periodMs, hangsAfterMs, index -> index);
        Report report = measure(TWELVE_SECONDS);
        Run run = report.runs().get(0);
        assertEquals("the peer", run.weakest().diagnosis().phrase());
        assertTrue(run.longestGapMs() >= Math.max(1000, 12_900 - hangsAfterMs), run.toString());
        assertEquals(1, report.failures().size());
        assertTrue(report.failures().get(0).matches("The run ended in a silence.*the peer."), report.toString());
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 100, 2500, 7000})
    void aSlowSteadySensorPassesAndIsAdvisedNoSetting(int periodMs) {
        firmware(periodMs, NEVER, index -> 2150);
        Report report = measure(TWELVE_SECONDS, Settings.DEFAULT.withBaud(921_600));
        Run run = report.runs().get(0);
        assertEquals(List.of(), report.failures());
        assertTrue(run.weakest().diagnosis().mayBe(Cause.PEER), run.toString());
        assertEquals(periodMs, run.longestGapMs(), 30);
        assertFalse(run.weakest().diagnosis().advice().toString().contains("--"));
        assertEquals(
                1,
                new Criteria(0, null, periodMs / 2.0, Double.POSITIVE_INFINITY)
                        .judge(report)
                        .failures()
                        .size());
    }

    private static Arguments counting(String name, IntUnaryOperator firstBytes, Tally.Faults faults) {
        return Arguments.argumentSet(name, firstBytes, faults);
    }

    static Stream<Arguments> counts() {
        Tally.Faults none = new Tally.Faults(0, 0, 0, 0);
        return Stream.of(
                counting("whole", n -> n, none),
                counting("from anywhere, across the wrap", n -> n - 100, none),
                counting("behind a header", n -> n == 0 ? 0x4F4C4548 : n, none),
                counting("of 8 bits, before a reading", n -> (n & 0xFF) | (2150 + n / 70) << 8, none),
                counting("of 16 bits", n -> (n - 100) & 0xFFFF, none),
                counting("without every 11th of 110", n -> n + Math.min(n, 100) / 10, new Tally.Faults(10, 0, 0, 0)),
                counting("without 256 in a row", n -> n < 50 ? n : n + 256, new Tally.Faults(256, 0, 0, 0)),
                counting("big-endian", n -> Integer.reverseBytes(n < 50 ? n : n + 2), new Tally.Faults(2, 0, 0, 0)),
                counting("with a repeat", n -> n < 50 ? n : n - 1, new Tally.Faults(0, 1, 0, 0)),
                counting("with a swap", n -> n == 50 ? 51 : n == 51 ? 50 : n, new Tally.Faults(0, 0, 1, 0)));
    }

    @ParameterizedTest
    @MethodSource("counts")
    void aCountIsCheckedThoughTheFillerIsNotOurs(IntUnaryOperator firstBytes, Tally.Faults faults) {
        firmware(3, NEVER, firstBytes);
        Report report = measure(BRIEF);
        assertEquals(faults, report.runs().get(0).tally().faults());
        assertEquals(!faults.any(), report.passed());
        assertTrue(report.runs().get(0).notes().get(0).startsWith("Only the count"));
    }

    static Stream<IntUnaryOperator> readings() {
        return Stream.of(
                n -> n % 2, n -> n * 3000, n -> 2150 + n / 20, n -> 2150 + n * n % 3, n -> (65 + n % 26) * 0x01010101);
    }

    @ParameterizedTest
    @MethodSource("readings")
    void aReadingIsNotTakenForACount(IntUnaryOperator firstBytes) {
        firmware(3, NEVER, firstBytes);
        assertNull(measure(BRIEF).runs().get(0).tally().faults());
    }

    @Test
    void anIntervalThatTheUserGaveIsKept() {
        firmware(20, NEVER, index -> index);
        bench.peripheral.onConnection(
                connection -> connection.updateParameters(ConnectionParameters.ofInterval(Duration.ofMillis(15))));
        Settings open = Settings.DEFAULT;
        List<Run> runs = measure(BRIEF, open.withInterval(30), open.withInterval(100), open.withInterval(400), open)
                .runs();
        assertEquals(
                List.of(30.0, 100.0, 400.0, 15.0),
                runs.stream().map(run -> run.link().intervalMs()).toList());
        assertTrue(runs.get(0).notes().get(0).startsWith("The peer asked for an interval of 15 ms, which was refused"));
    }

    @Test
    void theResultNamesThePeersFirmware() {
        firmware(20, NEVER, index -> index);
        assertEquals("2.7-rc1", measure(BRIEF).origin().boards().get(1).firmware());
    }
}

package dev.airocbridge.bench.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.bench.NumberedValues;
import dev.airocbridge.bench.TputService;
import dev.airocbridge.bench.report.Criteria;
import dev.airocbridge.bench.result.LinkResult;
import dev.airocbridge.bench.result.Report;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;

/** Two remote sensors on one central, of which the second has a fault that the first must not hide. */
class SeveralPeersTest {
    /** @param second whether the second sensor sends the value with this count */
    private static Report measure(IntPredicate second) {
        try (Bench bench = new Bench();
                BleHost other = BleHost.open(ControllerOptions.of(
                        bench.emulator.addBoard(BoardOptions.builder().build()).port()))) {
            Rig rig = Rig.central(
                    bench.central,
                    List.of(sensor(bench, bench.peripheral, count -> true), sensor(bench, other, second)));
            Benchmark benchmark =
                    new Benchmark(rig, Bench.plan(251, SecurityLevel.NONE, Plan.Bearer.L2CAP), Bench.QUIET);
            benchmark.sweep(List.of(Bench.AT_50_MS));
            return new Criteria(0, null).judge(benchmark.report());
        }
    }

    private static Function<ConnectOptions, Connection> sensor(Bench bench, BleHost host, IntPredicate sends) {
        host.listenForChannels(TputService.PSM, ChannelOptions.defaults(), channel -> tick(bench, channel, sends, 0));
        host.advertise(Advertising.of("sensor")).await();
        return options -> bench.central.connect(host.address(), options).await();
    }

    private static void tick(Bench bench, L2capChannel channel, IntPredicate sends, int count) {
        if (!sends.test(count)
                || channel.trySend(NumberedValues.fill(new byte[20], count)).isAccepted()) {
            bench.clock.schedule(Duration.ofMillis(25), () -> tick(bench, channel, sends, count + 1));
        }
    }

    @Test
    void lossIsCountedOnItsOwnLink() {
        Report report = measure(count -> count % 2 == 0);
        Run run = report.runs().get(0);
        assertEquals(6.4, run.links().get(0).goodputKbps(), 0.01);
        assertEquals(3.2, run.links().get(1).goodputKbps(), 0.01);
        assertEquals(0.9, run.fairness(), 0.001);
        assertTrue(
                report.failures().toString().contains("faulty values on link 2"),
                report.failures().toString());
        assertFalse(report.failures().toString().contains("link 1"));
    }

    @Test
    void aLinkThatStopsFailsTheRunAndIsNamed() {
        Report report = measure(count -> count < 30);
        Run run = report.runs().get(0);
        assertEquals(
                List.of(false, true),
                run.links().stream().map(LinkResult::stopped).toList());
        assertEquals("the peer", run.weakest().diagnosis().phrase());
        assertTrue(
                report.failures().toString().contains("stopped on link 2"),
                report.failures().toString());
    }
}

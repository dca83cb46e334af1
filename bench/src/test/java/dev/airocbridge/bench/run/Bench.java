package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.SecurityLevel;
import java.time.Duration;
import java.util.List;

/** Two hosts on strict emulated boards, on a virtual clock. */
public final class Bench implements AutoCloseable {
    public static final Plan BRIEF = Plan.DEFAULT.withTimes(Duration.ofSeconds(1), Duration.ofMillis(300));
    public static final Settings AT_50_MS = Settings.DEFAULT.withInterval(50);
    static final Observer QUIET = new Observer() {};

    final VirtualClock clock = VirtualClock.create();
    final Emulator emulator = Emulator.on(clock);
    final Board centralBoard;
    final Board peripheralBoard;
    final BleHost central;
    final BleHost peripheral;

    public Bench() {
        this(BoardOptions.builder());
    }

    Bench(BoardOptions.Builder board) {
        this(board, TransportKind.H4, HostOptions.defaults());
    }

    Bench(BoardOptions.Builder board, TransportKind transport, HostOptions options) {
        BoardOptions built = board.transport(transport).build();
        centralBoard = emulator.addBoard(built);
        peripheralBoard = emulator.addBoard(built);
        central = BleHost.open(line(centralBoard, transport), options);
        peripheral = BleHost.open(line(peripheralBoard, transport), options);
    }

    private static ControllerOptions line(Board board, TransportKind transport) {
        return ControllerOptions.of(board.port()).withTransport(transport).withBaud(3_000_000);
    }

    static Plan plan(int dataLength, SecurityLevel security, Plan.Bearer bearer) {
        return new Plan(BRIEF.length(), BRIEF.warmup(), dataLength, security, bearer, null, BRIEF.timeout());
    }

    public Benchmark benchmark(Plan plan) {
        return benchmark(plan, QUIET);
    }

    Benchmark benchmark(Plan plan, Observer observer) {
        return new Benchmark(Rig.pair(central, peripheral).emulated(emulator::lag), plan, observer);
    }

    /** The peripheral's host plays a device that the benchmark knows nothing about. */
    Benchmark againstRemote(Plan plan) {
        return new Benchmark(
                Rig.central(
                        central,
                        options ->
                                central.connect(peripheral.address(), options).await()),
                plan,
                QUIET);
    }

    Run run(Settings settings) {
        return run(benchmark(BRIEF), settings);
    }

    static Run run(Benchmark benchmark, Settings settings) {
        benchmark.sweep(List.of(settings));
        return benchmark.report().runs().get(0);
    }

    @Override
    public void close() {
        central.close();
        peripheral.close();
        emulator.close();
    }
}

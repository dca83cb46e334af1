package dev.airocbridge.bench.run;

import dev.airocbridge.att.Value;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.bench.model.Mode;
import dev.airocbridge.bench.model.Settings;
import dev.airocbridge.bench.protocol.ProtocolKind;
import dev.airocbridge.bench.protocol.Selection;
import dev.airocbridge.bench.report.Criteria;
import dev.airocbridge.bench.result.Run;
import dev.airocbridge.bench.result.Tally;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;

/** A device of another vendor, played by one of two boards from bytes that a test spells out. The other is ours. */
final class ScriptedPeer implements AutoCloseable {
    static final Tally.Faults NO_FAULTS = new Tally.Faults(0, 0, 0, 0);

    final Bench bench = new Bench();
    Plan plan = Bench.BRIEF;
    private Benchmark benchmark;

    /** Leaves the length open, and the mode too unless one is given. */
    private Plan plan(ProtocolKind kind, Mode mode) {
        return plan.withSelection(
                new Selection(kind, mode == null, true, plan.selection().rate()));
    }

    ServedDatabase peripheral(Service.Builder service) {
        ServedDatabase served =
                bench.peripheral.serve(GattDatabase.of(StandardServices.genericAccess("peer"), service));
        bench.peripheral.onConnection(connection -> connection.updateDataLength(251));
        bench.peripheral.advertise(Advertising.of("peer")).await();
        return served;
    }

    /** Connects to what advertises this name, discovers it, and goes on with the script. */
    Pending<?> central(String name, int mtu, BiFunction<Connection, RemoteDatabase, Pending<?>> script) {
        return bench.central
                .find(ScanOptions.defaults().matchingName(name), Duration.ofSeconds(5))
                .then(found -> bench.central.connect(found.address()))
                .then(link -> link.updateDataLength(251)
                        .then(length -> link.client().exchangeMtu(mtu))
                        .then(agreed -> link.client().discover())
                        .then(database -> script.apply(link, database)));
    }

    Run measureAsCentral(ProtocolKind kind, Mode mode) {
        return measure(bench.againstRemote(plan(kind, mode)), mode);
    }

    Run measureAsPeripheral(ProtocolKind kind, Mode mode) {
        return measure(new Benchmark(Rig.peripheral(bench.peripheral), plan(kind, mode), Bench.QUIET), mode);
    }

    private Run measure(Benchmark chosen, Mode mode) {
        benchmark = chosen;
        return Bench.run(benchmark, mode == null ? Settings.DEFAULT : Settings.DEFAULT.withMode(mode));
    }

    /** Why the command would fail; empty if it would pass. */
    String failures() {
        return String.join(" ", new Criteria(0, null).judge(benchmark.report()).failures());
    }

    static RemoteCharacteristic find(RemoteDatabase database, String uuid) {
        return database.characteristic(Uuid.parse(uuid)).orElseThrow();
    }

    /** Sends these values as fast as the link takes them. */
    static void send(ValueSender sender, List<byte[]> values) {
        Iterator<byte[]> rest = values.iterator();
        byte[][] next = {rest.next()};
        Runnable fill = () -> {
            while (next[0] != null && sender.trySend(next[0]).isAccepted()) {
                next[0] = rest.hasNext() ? rest.next() : null;
            }
        };
        sender.onCongestion(congested -> fill.run());
        fill.run();
    }

    static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    static String hex(Value value) {
        return HexFormat.of().formatHex(value.toByteArray());
    }

    static ByteBuffer littleEndian(int length) {
        return ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    }

    @Override
    public void close() {
        bench.close();
    }
}

package dev.airocbridge.bench.run;

import dev.airocbridge.bench.result.Origin;
import dev.airocbridge.bench.result.Report.Fact;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The boards of a benchmark: two of ours, or one and a remote device. The caller opens and closes the hosts. */
public final class Rig {
    private static final Duration POLL = Duration.ofMillis(20);
    private static final long EMULATED_ADDRESSES = 0x00_A050_E000L;

    final @Nullable Station central;
    final @Nullable Station peripheral;
    final @Nullable Function<ConnectOptions, Connection> remotePeripheral;
    private final List<Station> stations;
    private @Nullable Supplier<Duration> emulatorLag;
    private String remote = "";
    private @Nullable String remoteFirmware;
    private boolean metEmulated;

    private Rig(
            @Nullable BleHost central,
            @Nullable BleHost peripheral,
            @Nullable Function<ConnectOptions, Connection> remotePeripheral) {
        this.central = central == null ? null : new Station(central);
        this.peripheral = peripheral == null ? null : new Station(peripheral);
        this.remotePeripheral = remotePeripheral;
        this.stations = java.util.stream.Stream.of(this.central, this.peripheral)
                .filter(Objects::nonNull)
                .toList();
    }

    public static Rig pair(BleHost central, BleHost peripheral) {
        return new Rig(central, peripheral, null);
    }

    /**
     * Our host is the central, and a remote device is the peripheral.
     *
     * @param connect finds the remote peripheral and connects the host to it; it is called for each run
     */
    public static Rig central(BleHost host, Function<ConnectOptions, Connection> connect) {
        return new Rig(host, null, connect);
    }

    /** The host advertises the TPUT service, and waits for a remote central. */
    public static Rig peripheral(BleHost host) {
        return new Rig(null, host, null);
    }

    /** Labels the results as emulated. The emulator's lag counts against this machine, not against the link. */
    public Rig emulated(Supplier<Duration> lag) {
        emulatorLag = lag;
        return this;
    }

    boolean isEmulated() {
        return emulatorLag != null
                || metEmulated
                || stations.stream()
                        .anyMatch(station ->
                                isEmulated(station.controller().info().address()));
    }

    /** Recognises a board of {@code airoc emulate} by its address, which is the only sign of one. */
    private static boolean isEmulated(Address address) {
        return address.value() >>> Byte.SIZE == EMULATED_ADDRESSES;
    }

    long lagNanos() {
        return emulatorLag == null ? 0 : emulatorLag.get().toNanos();
    }

    List<Station> stations() {
        return stations;
    }

    Timebase time() {
        return stations.get(0).controller().timebase();
    }

    void met(Connection connection) {
        metEmulated |= isEmulated(connection.peerIdentity());
        remote = connection.peerIdentity().toString();
    }

    boolean hasRemoteEnd() {
        return stations.size() == 1;
    }

    void noteRemoteFirmware(String revision) {
        remoteFirmware = revision;
    }

    /** Whether the boards are emulated ones that the user's options describe. */
    boolean ownsEmulator() {
        return emulatorLag != null;
    }

    Optional<IntervalKeeper> intervalKeeper() {
        return central != null && central.host().options().parameterPolicy() instanceof IntervalKeeper keeper
                ? Optional.of(keeper)
                : Optional.empty();
    }

    void checkAlive() {
        for (int i = 0; i < stations.size(); i++) {
            stations.get(i).checkAlive();
        }
    }

    /** Waits for one board's work, but not beyond the loss of the other board. */
    <T extends @Nullable Object> T await(Pending<T> work) {
        return await(work, () -> {});
    }

    /** Like {@link #await(Pending)}, and runs {@code meanwhile} now and then, and once more at the end. */
    <T extends @Nullable Object> T await(Pending<T> work, Runnable meanwhile) {
        while (!work.awaitDone(POLL)) {
            meanwhile.run();
            checkAlive();
        }
        meanwhile.run();
        return work.await();
    }

    void awaitUntil(BooleanSupplier condition, Duration timeout, String otherwise) {
        long deadline = time().nanoTime() + timeout.toNanos();
        while (!condition.getAsBoolean()) {
            checkAlive();
            if (time().nanoTime() >= deadline) {
                throw new DeadlineException(otherwise + " within " + timeout.toSeconds() + " s");
            }
            time().sleep(POLL);
        }
    }

    /** The exception to report for a failure. A lost board makes many things fail, so its loss is preferred. */
    BluetoothException blame(BluetoothException failure) {
        try {
            checkAlive();
            stations.forEach(Station::confirmAlive);
            return failure;
        } catch (ControllerException lost) {
            return lost;
        }
    }

    Origin origin() {
        // The tool's jar has the version in its manifest.
        String version = Objects.requireNonNullElse(Rig.class.getPackage().getImplementationVersion(), "(unpackaged)");
        return new Origin(
                null,
                version,
                time() instanceof VirtualClock,
                List.of(board("central", central), board("peripheral", peripheral)));
    }

    private Origin.Board board(String role, @Nullable Station station) {
        return station == null
                ? new Origin.Board(role, remote, null, remoteFirmware, null, null, null)
                : station.board(role);
    }

    List<Fact> describe(boolean le) {
        List<Fact> facts = new ArrayList<>();
        String other = remote.isEmpty() ? "" : remote + ", a remote device";
        facts.add(new Fact("Central", central == null ? other : central.describe(le)));
        facts.add(new Fact("Peripheral", peripheral == null ? other : peripheral.describe(le)));
        facts.add(new Fact(
                "Host",
                "Java " + System.getProperty("java.version") + " on " + System.getProperty("os.name") + " "
                        + System.getProperty("os.arch") + ", "
                        + Runtime.getRuntime().availableProcessors() + " processors"));
        facts.removeIf(fact -> fact.text().isEmpty());
        return facts;
    }
}

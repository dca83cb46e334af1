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

/** The boards of a benchmark: two of ours, or one and a remote device. A central may have several such links. The caller opens and closes the hosts. */
public final class Rig {
    private static final Duration POLL = Duration.ofMillis(20);
    private static final long EMULATED_ADDRESSES = 0x00_A050_E000L;

    final @Nullable Station central;
    final @Nullable Station peripheral;
    final @Nullable Function<ConnectOptions, Connection> remotePeripheral;
    private final List<Station> stations;
    private List<Rig> links = List.of(this);
    private @Nullable Supplier<Duration> emulatorLag;
    private String remote = "";
    private @Nullable String remoteFirmware;
    private boolean metEmulated;

    private Rig(
            @Nullable Station central,
            @Nullable BleHost peripheral,
            @Nullable Function<ConnectOptions, Connection> remotePeripheral) {
        this.central = central;
        this.peripheral = peripheral == null ? null : new Station(peripheral);
        this.remotePeripheral = remotePeripheral;
        this.stations = java.util.stream.Stream.of(this.central, this.peripheral)
                .filter(Objects::nonNull)
                .toList();
    }

    public static Rig pair(BleHost central, BleHost peripheral) {
        return star(central, List.of(peripheral));
    }

    /** A central with a link to each of these boards. */
    public static Rig star(BleHost central, List<BleHost> peripherals) {
        Station hub = new Station(central);
        return of(peripherals.stream().map(each -> new Rig(hub, each, null)).toList());
    }

    /** The first link's rig stands for all. */
    private static Rig of(List<Rig> links) {
        links.forEach(link -> link.links = links);
        return links.get(0);
    }

    /**
     * Our host is the central, and a remote device is the peripheral.
     *
     * @param connect finds the remote peripheral and connects the host to it; it is called for each run
     */
    public static Rig central(BleHost host, Function<ConnectOptions, Connection> connect) {
        return central(host, List.of(connect));
    }

    /** Like {@link #central(BleHost, Function)}, with a link to each of several remote devices. */
    public static Rig central(BleHost host, List<Function<ConnectOptions, Connection>> connects) {
        Station hub = new Station(host);
        return of(connects.stream().map(connect -> new Rig(hub, null, connect)).toList());
    }

    /** The host advertises a throughput service, and waits for a remote central. */
    public static Rig peripheral(BleHost host) {
        return new Rig(null, host, null);
    }

    /** Labels the results as emulated. The emulator's lag counts against this machine, not against the link. */
    public Rig emulated(Supplier<Duration> lag) {
        links.forEach(link -> link.emulatorLag = lag);
        return this;
    }

    boolean isEmulated() {
        return emulatorLag != null
                || links.stream().anyMatch(link -> link.metEmulated)
                || allStations().stream()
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

    /** Our boards at the ends of this link. */
    List<Station> stations() {
        return stations;
    }

    /** A rig for each of the central's links, this one among them. */
    List<Rig> links() {
        return links;
    }

    /** Our boards on all links. */
    List<Station> allStations() {
        return links.stream().flatMap(link -> link.stations.stream()).distinct().toList();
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
        if (!awaitAtMost(condition, timeout)) {
            throw new DeadlineException(otherwise + " within " + timeout.toSeconds() + " s");
        }
    }

    /** Waits for a condition, and returns whether it came true in time. */
    boolean awaitAtMost(BooleanSupplier condition, Duration timeout) {
        long deadline = time().nanoTime() + timeout.toNanos();
        while (!condition.getAsBoolean()) {
            checkAlive();
            if (time().nanoTime() >= deadline) {
                return false;
            }
            time().sleep(POLL);
        }
        return true;
    }

    /** The exception to report for a failure. A lost board makes many things fail, so its loss is preferred. */
    BluetoothException blame(BluetoothException failure) {
        try {
            links.forEach(Rig::checkAlive);
            allStations().forEach(Station::confirmAlive);
            return failure;
        } catch (ControllerException lost) {
            return lost;
        }
    }

    Origin origin() {
        // The tool's jar has the version in its manifest.
        String version = Objects.requireNonNullElse(Rig.class.getPackage().getImplementationVersion(), "(unpackaged)");
        List<Origin.Board> boards = new ArrayList<>(List.of(board("central", central)));
        links.forEach(link -> boards.add(link.board(link.peripheralRole(), link.peripheral)));
        return new Origin(null, version, time() instanceof VirtualClock, boards);
    }

    private String peripheralRole() {
        return links.size() == 1 ? "peripheral" : "peripheral " + (links.indexOf(this) + 1);
    }

    private String describe(@Nullable Station station, boolean le) {
        return station != null ? station.describe(le) : remote.isEmpty() ? "" : remote + ", a remote device";
    }

    private Origin.Board board(String role, @Nullable Station station) {
        return station == null
                ? new Origin.Board(role, remote, null, remoteFirmware, null, null, null)
                : station.board(role);
    }

    List<Fact> describe(boolean le) {
        List<Fact> facts = new ArrayList<>();

        facts.add(new Fact("Central", describe(central, le)));
        for (int i = 0; i < links.size(); i++) {
            Rig link = links.get(i);
            facts.add(
                    new Fact(links.size() == 1 ? "Peripheral" : "Peer " + (i + 1), link.describe(link.peripheral, le)));
        }
        facts.add(new Fact(
                "Host",
                "Java " + System.getProperty("java.version") + " on " + System.getProperty("os.name") + " "
                        + System.getProperty("os.arch") + ", "
                        + Runtime.getRuntime().availableProcessors() + " processors"));
        facts.removeIf(fact -> fact.text().isEmpty());
        return facts;
    }
}

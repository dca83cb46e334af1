package dev.airocbridge.system.soak;

import dev.airocbridge.att.Value;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.channel.ChannelOptions;
import dev.airocbridge.channel.L2capChannel;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.uuid.Uuid;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * Two stacks with real threads on unpaced boards, on ptys where the system has them. Half of the values go over one long
 * link, and half over many short ones, between which ports are closed and boards replugged. Arguments: values, and
 * reconnections.
 */
public final class Soak implements AutoCloseable {

    private static final int LINKS_PER_PORT = 20;
    private static final int LINKS_PER_REPLUG = 200;

    /** Write commands and SDUs are not packed, so each costs as much as twenty notifications. */
    private static final int VALUES_PER_COMMAND = 100;

    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final int PSM = 0x80;
    private static final Uuid SERVICE = Uuid.parse("fff0");
    private static final Uuid DATA = Uuid.parse("fff1");

    private final long started = System.nanoTime();
    private final Emulator emulator = Emulator.realTime();
    private final Count notifications = new Count(1);
    private final Count commands = new Count(1);
    private final Count sdus = new Count(125);
    private final BlockingQueue<L2capChannel> accepted = new LinkedBlockingQueue<>();
    private final Board peripheralBoard = addBoard();
    private final Path folder;
    private final PrintStream out;
    private final Port centralPort;
    private final BleHost peripheral;
    private final Characteristic data;
    private BleHost central;
    private @Nullable Footprint baseline;
    private int links;
    private int ports;
    private int replugs;

    private record Link(
            Connection central,
            Connection peripheral,
            ValueSender down,
            ValueSender up,
            L2capChannel channel,
            Thread reader) {}

    /** @param folder an empty one, for the links to the ptys */
    Soak(Path folder, PrintStream out) {
        this.folder = folder;
        this.out = out;
        centralPort = portOf(addBoard(), "central");
        central = BleHost.open(centralPort);
        peripheral = BleHost.open(
                ControllerOptions.of(portOf(peripheralBoard, "peripheral")).withRecovery(true));
        ServedDatabase served = peripheral.serve(GattDatabase.of(
                StandardServices.genericAttribute(),
                Service.primary(SERVICE)
                        .add(Characteristic.builder(DATA, Property.NOTIFY, Property.WRITE_WITHOUT_RESPONSE))));
        data = served.database().characteristic(DATA);
        served.onWrite(data, (client, value) -> commands.receive(value));
        // Few credits, so that they run out often.
        peripheral.listenForChannels(PSM, ChannelOptions.defaults().withCredits(64), accepted::add);
        peripheral
                .advertise(Advertising.builder().interval(Duration.ofMillis(20)).build())
                .await(PATIENCE);
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "error");
        Path folder = Files.createTempDirectory("airoc-soak");
        try (Soak soak = new Soak(folder, System.out)) {
            soak.run(
                    arguments.length > 0 ? Long.parseLong(arguments[0]) : 1_000_000_000,
                    arguments.length > 1 ? Integer.parseInt(arguments[1]) : 10_000);
        } finally {
            Files.delete(folder);
        }
        System.out.println("every value arrived once and in order; heap, threads and descriptors stayed flat");
    }

    private Board addBoard() {
        return emulator.addBoard(
                BoardOptions.builder().unpaced(true).aclCount(64).build());
    }

    private Port portOf(Board board, String name) {
        return Emulator.supportsPtys() ? board.openPty(folder.resolve(name)) : board.port();
    }

    /** Throws {@link AssertionError} at the first wrong value, or if anything has grown since the first stage. */
    void run(long values, int reconnections) throws InterruptedException {
        int stages = Math.max(2, Math.min(10, reconnections / 100));
        Require.that(
                reconnections >= 10 && values >= 2L * VALUES_PER_COMMAND * reconnections,
                "a soak needs 10 reconnections or more, and 200 values for each");
        long perLink = values / 2 / reconnections;
        for (int stage = 1; stage <= stages; stage++) {
            while (links < (long) reconnections * stage / stages) {
                useOneLink(perLink);
            }
            check();
        }
        // An open link has its queues, so the long one is compared with itself.
        Footprint withoutLink = baseline;
        baseline = null;
        Link link = connect();
        for (int left = stages; left > 0; left--) {
            stream(link, (values - values()) / left);
            check();
        }
        disconnect(link, true);
        baseline = withoutLink;
        check();
    }

    long values() {
        return notifications.sent() + commands.sent() + sdus.sent();
    }

    private void useOneLink(long values) throws InterruptedException {
        if (links % LINKS_PER_REPLUG == 0) {
            replug();
        }
        if (links % LINKS_PER_PORT == 0) {
            central.close();
            central = BleHost.open(centralPort);
            ports++;
        }
        Link link = connect();
        stream(link, values);
        disconnect(link, ++links % 2 == 0);
    }

    private void replug() {
        Pending<Boolean> back = new Pending<>(peripheral.controller().timebase());
        try (Registration watch = peripheral.controller().onRecovery(info -> back.complete(true))) {
            peripheralBoard.faults().replug();
            back.await(PATIENCE);
        }
        replugs++;
    }

    private Link connect() throws InterruptedException {
        Connection near = central.connect(peripheralBoard.address()).await(PATIENCE);
        Connection far = peripheral.accept().await(PATIENCE);
        if (links % 8 < 4) { // the other links keep 27 bytes, so their frames arrive in fragments
            near.updateDataLength(251).await(PATIENCE);
        }
        GattClient client = near.client();
        client.exchangeMtu().await(PATIENCE);
        RemoteCharacteristic remote = client.discover(SERVICE, DATA).await(PATIENCE);
        client.subscribe(remote, notifications::receive).await(PATIENCE);
        L2capChannel channel = links % 4 < 2
                ? near.openChannel(PSM).await(PATIENCE)
                : near.openEnhancedChannels(PSM, 1, ChannelOptions.defaults())
                        .await(PATIENCE)
                        .get(0);
        L2capChannel farEnd = accepted.take();
        boolean byListener = links % 3 == 1;
        Thread reader = new Thread(() -> read(farEnd, byListener), "soak reader");
        reader.start();
        return new Link(
                near,
                far,
                far.server().notifications(data),
                client.writeCommands(remote).await(PATIENCE),
                channel,
                reader);
    }

    private void read(L2capChannel channel, boolean byListener) {
        if (byListener) {
            channel.onSdu(sdus::receive);
            return;
        }
        byte[] buffer = new byte[1000];
        for (int length = 0; length != L2capChannel.END; ) {
            length = channel.receive(buffer, PATIENCE);
            if (length >= 0) {
                sdus.receive(Value.of(Arrays.copyOf(buffer, length)));
            }
        }
    }

    private void stream(Link link, long values) throws InterruptedException {
        commands.send(link.up(), values / VALUES_PER_COMMAND, PATIENCE);
        sdus.send(link.channel(), values / VALUES_PER_COMMAND, PATIENCE);
        notifications.send(link.down(), values - 2 * (values / VALUES_PER_COMMAND), PATIENCE);
    }

    private static void disconnect(Link link, boolean byCentral) throws InterruptedException {
        (byCentral ? link.central() : link.peripheral()).disconnect().await(PATIENCE);
        link.central().closed().await(PATIENCE);
        link.peripheral().closed().await(PATIENCE);
        link.reader().join();
    }

    private void check() {
        Footprint first = baseline;
        Footprint now = first == null ? Footprint.measure() : Footprint.settleTo(first);
        out.printf(
                Locale.ROOT,
                "%,5d s: %,13d values, %,6d reconnections, %3d ports closed, %2d replugs: %s%n",
                Duration.ofNanos(System.nanoTime() - started).toSeconds(),
                values(),
                links,
                ports,
                replugs,
                now);
        if (first == null) {
            baseline = now;
        } else if (!now.isWithin(first)) {
            throw new AssertionError("grew from " + first + " to " + now);
        }
    }

    @Override
    public void close() {
        try (emulator;
                peripheral) {
            central.close();
        }
    }
}

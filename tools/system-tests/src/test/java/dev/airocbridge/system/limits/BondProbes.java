package dev.airocbridge.system.limits;

import static dev.airocbridge.system.limits.Hosts.HANDLE;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.uuid.Uuid;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** What a server keeps for a bonded client: while the client is away, and while the disk hangs. */
final class BondProbes {
    private static final Duration MOMENT = Duration.ofMillis(200);
    private static final Duration HANG = Duration.ofSeconds(20);
    private static final Uuid SERVICE_CHANGED = Uuid.of16(0x2A05);

    private BondProbes() {}

    static List<Probe> all() {
        return List.of(
                bonded(
                        "commands behind a signed write",
                        "OK: 0 written at first, then 4096; 1 refused",
                        BondProbes::writeBehindASignedWrite),
                bonded(
                        "changes for the bond store",
                        "OK: 4096 waited; \\S+ WARN \\S+ - the subscriptions of \\S+ were not saved:"
                                + " 4096 changes are already waiting for the bond store$",
                        BondProbes::changeTooOften),
                bonded("earlier states, 64", "OK: \\[0x0100-0x013F]", hosts -> changeMeanwhile(hosts, 64)),
                bonded("earlier states, 65", "OK: \\[0x0001-0xFFFF]", hosts -> changeMeanwhile(hosts, 65)));
    }

    /** The signed write is one of those that wait. */
    private static String writeBehindASignedWrite(Hosts hosts) {
        AtomicInteger written = new AtomicInteger();
        hosts.served.onWrite(hosts.data, (client, value) -> written.incrementAndGet());
        hosts.reconnect(() -> {}); // only a link that is not encrypted carries signatures
        GattClient client = hosts.toPeripheral.client();
        ValueSender plain = client.writeCommands(HANDLE).await();
        hosts.clock.sleep(MOMENT);

        hosts.clock.setBackgroundTime(HANG);
        client.withAuth(AuthRequirement.SIGNED_NO_MITM)
                .writeCommand(HANDLE, new byte[1])
                .await();
        for (int i = 0; i < 4096; i++) {
            plain.send(new byte[1], 0, 1, HANG).check();
        }
        plain.flush().await();
        hosts.clock.sleep(MOMENT);
        int early = written.get();

        hosts.clock.setBackgroundTime(Duration.ZERO);
        hosts.clock.runUntil(() -> written.get() > 0, HANG);
        return early + " written at first, then " + written + "; " + hosts.peripheral.metric(AttMetric.COMMANDS_REFUSED)
                + " refused";
    }

    /** The first change is with the store. A subscription that cannot be saved completes at once, with a warning. */
    private static String changeTooOften(Hosts hosts) {
        hosts.clock.setBackgroundTime(HANG);
        List<Pending<Void>> changes = new ArrayList<>();
        String warning = warningOf(() -> {
            while (changes.size() < 5000
                    && (changes.isEmpty() || !changes.get(changes.size() - 1).isDone())) {
                ClientConfiguration next = ClientConfiguration.values()[changes.size() % 2];
                changes.add(hosts.toCentral.server().setSubscription(hosts.data, Set.of(next)));
                hosts.clock.sleep(Duration.ZERO);
            }
            hosts.clock.setBackgroundTime(Duration.ZERO);
            changes.forEach(Pending::await);
        });
        return changes.size() - 2 + " waited; " + warning;
    }

    private static String warningOf(Runnable work) {
        System.setProperty("org.slf4j.simpleLogger.log.dev.airocbridge.gatt.server.internal.BondedState", "warn");
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        PrintStream err = System.err;
        System.setErr(new PrintStream(log, true, StandardCharsets.UTF_8));
        try {
            work.run();
        } finally {
            System.setErr(err);
        }
        return log.toString(StandardCharsets.UTF_8).strip();
    }

    /** Adds a service of one handle that many times, and gives the ranges that Service Changed then names. */
    private static List<String> changeMeanwhile(Hosts hosts, int changes) {
        hosts.toPeripheral.client().discover().await(); // which subscribes to Service Changed
        hosts.reconnect(() -> {
            for (int i = 0; i < changes; i++) {
                hosts.served.database().add(Service.primary(Hosts.DATA).at(0x100 + i));
            }
        });
        List<String> ranges = new ArrayList<>();
        int handle = hosts.served
                .database()
                .characteristic(SERVICE_CHANGED)
                .attribute()
                .handle();
        hosts.toPeripheral.client().onValue(handle, value -> {
            byte[] range = value.toByteArray();
            ranges.add("0x%04X-0x%04X".formatted(Bytes.u16(range, 0), Bytes.u16(range, 2)));
        });
        hosts.toPeripheral.secure(SecurityLevel.ENCRYPTED).await();
        hosts.clock.sleep(MOMENT);
        return ranges;
    }

    /** Only the peripheral's store is a file, so only it waits for background work. */
    private static Probe bonded(String name, String expected, Function<Hosts, Object> action) {
        return new Probe(name, expected, () -> {
            BondStore store = BondStore.file(
                    Files.createTempDirectory(Path.of(""), "bonds").resolve("bonds.json"));
            HostOptions plain = HostOptions.defaults();
            try (Hosts hosts = new Hosts(
                    plain, plain.withSecurity(SecurityOptions.defaults().withBondStore(store)))) {
                hosts.toPeripheral.pair().await();
                hosts.clock.sleep(MOMENT);
                return action.apply(hosts);
            }
        });
    }
}

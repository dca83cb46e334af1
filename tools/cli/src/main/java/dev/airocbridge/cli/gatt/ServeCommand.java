package dev.airocbridge.cli.gatt;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.EattOptions;
import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.board.RecoveryMixin;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.event.EventLog;
import dev.airocbridge.cli.event.Events;
import dev.airocbridge.cli.event.JsonLinesMixin;
import dev.airocbridge.cli.peer.SecurityMixin;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.server.GattServer;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.gatt.server.Subscription;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code airoc serve}. */
@Command(
        name = "serve",
        description = "Advertise and serve a firmware's GATT database, with its own handles.",
        footer = {
            "%nIt shows connections, writes and subscriptions, and keeps what is written. Ctrl-C ends it.",
            "%nExamples:",
            "  airoc serve --port /dev/ttyUSB0 --db design.cybt",
            "  airoc serve --port COM5 --db app.c --name Kettle --set 0x2A=64 --notify-ms 1000",
            "  airoc serve --port COM5 --db design.cybt --security authenticated --passkey 123456"
        })
final class ServeCommand extends Job {
    private static final int GENERAL_DISCOVERABLE = 0x02;

    @Mixin
    private ControllerMixin board;

    @Option(
            names = "--db",
            paramLabel = "FILE",
            required = true,
            description = "A .cybt, a C macro table, or compiled table bytes (.bin).")
    private Path path;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "Advertise this name, and make it the Device Name. Default: the file's, or else airoc.")
    private @Nullable String name;

    @Option(
            names = "--set",
            paramLabel = "HANDLE=HEX",
            converter = GattText.Handle.class,
            description = "Start with this value at a handle.")
    private Map<Integer, String> values = new LinkedHashMap<>();

    @Option(
            names = "--notify-ms",
            paramLabel = "N",
            description = "Notify or indicate each subscribed value this often. Default: never.")
    private @Nullable Integer notifyMs;

    @Option(names = "--mtu", paramLabel = "N", description = "The MTU offered, 23 to 517. Default: 517.")
    private int mtu = AttBearer.MAX_MTU;

    @Option(names = "--no-eatt", description = "Refuse Enhanced ATT bearers.")
    private boolean noEatt;

    @Option(names = "--bredr", description = "Also be discoverable and serve over BR/EDR.")
    private boolean bredr;

    @Option(
            names = "--one-central",
            description = "Do not advertise while a central is connected. Default: take as many as the chip can.")
    private boolean oneCentral;

    @Option(
            names = "--adv-phy",
            paramLabel = "KIND",
            split = ",",
            description =
                    "legacy, or extended advertising on 1m, 2m or coded. Several are sent together. Default: legacy.")
    private List<String> kinds = new ArrayList<>();

    @Option(
            names = "--tx-power",
            paramLabel = "DBM",
            description = "The most power to advertise with, on a chip with extended advertising. Default: the chip's.")
    private @Nullable Integer power;

    @Mixin
    private JsonLinesMixin lines;

    @Mixin
    private RecoveryMixin recovery;

    @Mixin
    private ImportMixin importing;

    @Mixin
    private SecurityMixin security;

    @Override
    public int run() {
        Duration period =
                notifyMs == null ? null : Duration.ofMillis(Require.inRange("--notify-ms", notifyMs, 1, 3_600_000));
        GattDatabase database = importing.read(path, this).database();
        values.forEach((handle, hex) -> Peripheral.settable(database, handle, "--set: ", "'airoc db show'")
                .setValue(Bytes.parseHex(hex)));
        String shownName = name == null ? Peripheral.name(database) : Peripheral.rename(database, name, this);
        List<Advertising> sets = sets(database, shownName);
        EventLog events = lines.log();
        HostOptions options = HostOptions.defaults()
                .withMtu(mtu)
                .withEatt(noEatt ? EattOptions.off() : EattOptions.defaults())
                .withSecurity(security.peripheralOptions(board.stateDir()));

        BleHost host = board.host(recovery.apply(board.options()), options);
        ServedDatabase served = host.serve(database);
        ServeLog log = new ServeLog(events);
        host.onConnection(log::watch);
        log.watch(served);
        host.onConnection(security::secure);
        if (bredr) {
            host.acceptBredr(shownName).await();
        }
        StringBuilder details = new StringBuilder();
        for (Advertising set : sets) {
            host.advertise(set).await();
            AdvertisingKind.describe(set, host)
                    .ifPresent(text -> details.append("; ").append(text));
        }
        events.start(
                Events.ready(host.address()).put("name", shownName),
                "advertising as " + Text.printable(shownName) + " at " + host.address() + ", with "
                        + database.attributes().size() + " attributes" + details);
        try {
            while (period != null && !host.closed().awaitDone(period)) {
                host.connections().forEach(connection -> push(database, connection.server(), connection.mtu()));
            }
            host.closed().await();
        } catch (CancellationException stopped) {
            if (lines.isOn()) {
                return lines.finish(
                        Json.object().put("connections", log.connections()).put("writes", log.writes()));
            } else if (json) {
                print(DbCommand.toJson(database)
                        .put("connections", log.connections())
                        .put("writes", log.writes()));
            } else {
                out().println("connections: " + log.connections() + ", writes: " + log.writes());
            }
        }
        return Exit.OK;
    }

    private List<Advertising> sets(GattDatabase database, String shownName) {
        Require.that(
                !oneCentral || kinds.size() <= 1, "--one-central takes one --adv-phy, since each set admits a central");
        List<Advertising> sets = new ArrayList<>();
        for (String kind : kinds.isEmpty() ? List.of("legacy") : kinds) {
            Advertising.Builder builder = Peripheral.advertising(database, shownName)
                    .resume(oneCentral ? Advertising.Resume.AFTER_DISCONNECT : Advertising.Resume.ALWAYS);
            AdvertisingKind.parse("--adv-phy", kind).applyTo(builder, sets.size(), power);
            sets.add((bredr ? builder.flags(GENERAL_DISCOVERABLE) : builder).build());
        }
        return sets;
    }

    /** Sends a client each value that it has subscribed to. A client that has fallen behind misses this round. */
    private static void push(GattDatabase database, GattServer client, int mtu) {
        boolean indicating = client.pendingIndications() > 0;
        for (Service service : database.services()) {
            for (Characteristic characteristic : service.characteristics()) {
                Subscription subscription = client.subscription(characteristic);
                if (!subscription.isActive() || characteristic.attribute().isStackOwned()) {
                    continue;
                }
                byte[] value = Peripheral.cut(characteristic.value(), mtu);
                if (subscription.notifications() && characteristic.has(Property.NOTIFY)) {
                    client.notify(characteristic, value);
                } else if (!indicating && characteristic.has(Property.INDICATE)) {
                    client.indicate(characteristic, value);
                }
            }
        }
    }
}

package dev.airocbridge.cli.peer;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.common.Seconds;
import dev.airocbridge.cli.gatt.GattJob;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Text;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.uuid.Uuid;
import dev.airocbridge.uuid.UuidNames;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code airoc scan}. */
@Command(
        name = "scan",
        description = "List the LE devices that are advertising, the strongest first.",
        footer = {
            "%nCtrl-C ends the scan early, and prints what was heard.",
            "%nExamples:",
            "  airoc scan --port /dev/ttyUSB0",
            "  airoc scan --port COM5 --seconds 20 --service 180f --min-rssi -70 --json"
        })
final class ScanCommand extends Job {
    private static final int MAX_DEVICES = 10_000;
    private static final String ROW = "%-24s  %4s  %-11s  %s%n";
    private static final String DETAIL = "    %s%n";

    @Mixin
    private ControllerMixin board;

    @Option(names = "--seconds", paramLabel = "N", description = "How long to scan. Default: 5.")
    private double seconds = 5;

    @Option(names = "--name", paramLabel = "TEXT", description = "Only names that contain this, in either case.")
    private @Nullable String name;

    @Option(
            names = "--service",
            paramLabel = "UUID",
            converter = GattText.UuidOrName.class,
            description = "Only devices that advertise this service.")
    private @Nullable Uuid service;

    @Option(names = "--min-rssi", paramLabel = "DBM", description = "Only signals at least this strong.")
    private @Nullable Integer minRssi;

    @Option(names = "--passive", description = "Send nothing. Names that are in scan responses are then not seen.")
    private boolean passive;

    private volatile boolean leftSomeOut;

    @Override
    public int run() {
        Duration time = Seconds.of("--seconds", seconds);
        ControllerOptions controller = board.options();
        BondStore bonds = BondStore.file(SecurityMixin.bondFile(board.stateDir()));
        BleHost host = board.host(
                controller,
                HostOptions.defaults().withSecurity(SecurityOptions.defaults().withBondStore(bonds)));
        GattJob.warnIfAlone(this, board);
        Map<Address, ScanResult> heard = new ConcurrentHashMap<>();
        ScanOptions settings = ScanOptions.defaults().withActive(!passive).matching(this::isWanted);
        own(host.scan(settings, result -> {
                    if (heard.size() < MAX_DEVICES || heard.containsKey(result.identity())) {
                        heard.put(result.identity(), result);
                    } else {
                        leftSomeOut = true;
                    }
                })
                .await());
        err().println("scanning");
        try {
            host.closed().awaitDone(time);
        } catch (CancellationException stopped) {
            Thread.interrupted();
        }
        show(heard.values().stream()
                .sorted(Comparator.comparingInt(
                                (ScanResult each) -> -each.rssi().orElse(Byte.MIN_VALUE))
                        .thenComparingLong(each -> each.identity().value()))
                .toList());
        if (host.closed().isDone()) {
            host.closed().await(); // throws what ended the controller
        }
        return Exit.OK;
    }

    private boolean isWanted(ScanResult result) {
        String lowerName = result.name().orElse("").toLowerCase(Locale.ROOT);
        AdvertisingData data = result.data();
        return (name == null || lowerName.contains(name.toLowerCase(Locale.ROOT)))
                && (service == null
                        || data.serviceUuids().contains(service)
                        || data.serviceData().containsKey(service))
                && (minRssi == null || result.rssi().orElse(Integer.MIN_VALUE) >= minRssi);
    }

    private void show(List<ScanResult> devices) {
        if (leftSomeOut) {
            warn("only the first " + MAX_DEVICES + " devices are listed; a filter would leave fewer");
        }
        if (json) {
            ObjectNode document = Json.object();
            Json.putLazily(document, "devices", devices, ScanCommand::describe);
            print(document);
        } else if (devices.isEmpty()) {
            boolean filtered = name != null || service != null || minRssi != null;
            out().println(filtered ? "No devices that match were heard." : "No devices were heard.");
        } else {
            out().printf(ROW, "ADDRESS", "RSSI", "CONNECTABLE", "NAME");
            devices.forEach(this::printRows);
        }
    }

    private void printRows(ScanResult device) {
        AdvertisingData data = device.data();
        out().printf(
                        ROW,
                        device.identity(),
                        device.rssi().isPresent() ? device.rssi().getAsInt() : "-",
                        device.isConnectable() ? "yes" : "no",
                        device.name().map(Text::printable).orElse("-"));
        if (!device.identity().equals(device.address())) {
            out().printf(DETAIL, "bonded, advertising as " + device.address());
        }
        data.serviceUuids().forEach(uuid -> out().printf(DETAIL, "service " + UuidNames.describe(uuid)));
        data.serviceData()
                .forEach((uuid, value) ->
                        out().printf(DETAIL, "data of " + UuidNames.describe(uuid) + ": " + GattText.hex(value)));
        data.manufacturerData()
                .forEach((company, value) ->
                        out().printf(DETAIL, "manufacturer " + GattText.hex16(company) + ": " + GattText.hex(value)));
    }

    private static ObjectNode describe(ScanResult device) {
        ObjectNode node = Json.object();
        AdvertisingData data = device.data();
        node.put("address", device.identity().toString())
                .put("advertised_address", device.address().toString())
                .put("name", device.name().orElse(null))
                .put("connectable", device.isConnectable());
        device.rssi().ifPresent(rssi -> node.put("rssi", rssi));
        data.txPower().ifPresent(power -> node.put("tx_power", power));
        data.appearance().ifPresent(appearance -> node.put("appearance", appearance));
        ArrayNode services = node.putArray("services");
        data.serviceUuids().forEach(uuid -> services.add(uuid.toString()));
        ObjectNode serviceData = node.putObject("service_data");
        data.serviceData().forEach((uuid, value) -> serviceData.put(uuid.toString(), GattText.hex(value)));
        ObjectNode manufacturers = node.putObject("manufacturer_data");
        data.manufacturerData()
                .forEach((company, value) -> manufacturers.put(GattText.hex16(company), GattText.hex(value)));
        return node.put("advertisement", GattText.hex(device.advertisement().toBytes()))
                .put("scan_response", GattText.hex(device.scanResponse().toBytes()));
    }
}

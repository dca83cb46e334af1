package dev.airocbridge.cli.peer;

import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.common.Seconds;
import dev.airocbridge.cli.event.EventLog;
import dev.airocbridge.cli.event.Events;
import dev.airocbridge.cli.event.JsonLinesMixin;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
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

    @Option(
            names = "--phy",
            paramLabel = "PHY",
            description = "Listen only on 1m or on coded. Default: on both in turn, if the chip can.")
    private @Nullable String phy;

    @Mixin
    private JsonLinesMixin lines;

    @Override
    public int run() {
        Duration time = Seconds.of("--seconds", seconds);
        ScanPhys phys = ScanPhys.parse(phy);
        EventLog events = lines.log();
        ControllerOptions controller = board.options();
        BondStore bonds = BondStore.file(SecurityMixin.bondFile(board.stateDir()));
        BleHost host = board.host(
                controller,
                HostOptions.defaults().withSecurity(SecurityOptions.defaults().withBondStore(bonds)));
        board.warnIfAlone();
        DeviceList heard = new DeviceList();
        ScanOptions settings = phys.optionsFor(host).withActive(!passive).matching(this::isWanted);
        Consumer<ScanResult> report =
                result -> events.add(Events.named("device").setAll(DeviceList.describe(result)));
        own(host.scan(settings, lines.isOn() ? report : heard::add).await());
        lines.ready(() -> Events.ready(host.address()));
        err().println("scanning");
        try {
            host.closed().awaitDone(time);
        } catch (CancellationException stopped) {
            Thread.interrupted();
        }
        heard.warning().ifPresent(this::warn);
        int exit = Exit.OK;
        if (lines.isOn()) {
            exit = lines.finish(Json.object());
        } else if (json) {
            print(heard.toJson());
        } else {
            heard.print(out(), name != null || service != null || minRssi != null);
        }
        if (host.closed().isDone()) {
            host.closed().await(); // throws what ended the controller
        }
        return exit;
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
}

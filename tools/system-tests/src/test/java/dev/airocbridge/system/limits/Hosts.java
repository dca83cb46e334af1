package dev.airocbridge.system.limits;

import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.time.internal.Simulation;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.function.Function;

/** Two linked hosts on emulated boards and a virtual clock. The peripheral serves a value that allows everything. */
final class Hosts implements AutoCloseable {
    static final Uuid DATA = Uuid.of16(0xFFF1);
    static final int HANDLE = 3;

    final Simulation clock = new Simulation();
    private final Emulator emulator = Emulator.on(clock);
    final BleHost central;
    final BleHost peripheral;
    final ServedDatabase served;
    final Characteristic data;
    Connection toPeripheral;
    Connection toCentral;

    Hosts(HostOptions centralOptions, HostOptions peripheralOptions) {
        central = BleHost.open(ControllerOptions.of(emulator.addBoard().port()), centralOptions);
        peripheral = BleHost.open(ControllerOptions.of(emulator.addBoard().port()), peripheralOptions);
        served = peripheral.serve(database());
        data = served.database().characteristic(DATA);
        toPeripheral = dial();
        toCentral = peripheral.accept().await();
    }

    static Probe probe(String name, String expected, Function<Hosts, Object> action) {
        return probe(name, expected, HostOptions.defaults(), action);
    }

    static Probe probe(String name, String expected, HostOptions both, Function<Hosts, Object> action) {
        return new Probe(name, expected, () -> {
            try (Hosts hosts = new Hosts(both, both)) {
                return action.apply(hosts);
            }
        });
    }

    static GattDatabase database() {
        return GattDatabase.of(
                Service.primary(DATA)
                        .add(Characteristic.builder(DATA, Property.fromBits(0x7E))
                                .maxLength(512)),
                StandardServices.genericAttribute());
    }

    /** Ends the link, does something meanwhile, and makes a new link. */
    void reconnect(Runnable meanwhile) {
        toPeripheral.disconnect().await();
        toCentral.closed().await();
        meanwhile.run();
        toPeripheral = dial();
        toCentral = peripheral.accept().await();
    }

    private Connection dial() {
        peripheral.advertise(Advertising.of("peer")).await();
        ConnectOptions brisk =
                ConnectOptions.defaults().withParameters(ConnectionParameters.ofInterval(Duration.ofMillis(10)));
        return central.connect(peripheral.address(), brisk).await();
    }

    @Override
    public void close() {
        try (emulator;
                central) {
            peripheral.close();
        }
    }
}

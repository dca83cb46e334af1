package dev.airocbridge.system.security;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingAgent;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.uuid.Uuid;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/** Two whole hosts on emulated boards, each with a bond file, on the virtual clock. */
final class SecureRig implements AutoCloseable {
    static final Uuid SERVICE = Uuid.parse("fff0");
    static final Uuid OPEN = Uuid.parse("fff1");
    static final Uuid SECRET = Uuid.parse("fff2");
    static final Uuid SIGNED = Uuid.parse("fff3");

    final VirtualClock clock = VirtualClock.create();
    final Emulator emulator = Emulator.on(clock);
    final End central;
    final End peripheral;
    /** What the server's application was given, in hex. */
    final List<String> written = new ArrayList<>();

    Protection protection = Protection.ENCRYPTED;
    Transport transport = Transport.LE;
    ServedDatabase served;

    final class End {
        final Board board = emulator.addBoard();
        SecurityOptions options = SecurityOptions.defaults();
        final Path file;
        BleHost host;
        Connection link;

        End(Path file) {
            this.file = file;
            options = options.withBondStore(BondStore.file(file));
        }

        Bond bond() {
            return BondStore.file(file).bonds().get(0);
        }

        /** Closes only the controller, so that the host can neither disconnect nor save anything. */
        void kill() {
            if (host != null) {
                host.controller().close();
            }
        }

        private void start() {
            kill();
            host = BleHost.open(
                    ControllerOptions.of(board.port()), HostOptions.defaults().withSecurity(options));
        }
    }

    SecureRig(Path directory) {
        central = new End(directory.resolve("central.json"));
        peripheral = new End(directory.resolve("peripheral.json"));
    }

    /** Makes both users type the same passkey. */
    void withKeyboards() {
        PairingAgent typist = new PairingAgent() {
            @Override
            public IoCapability ioCapability() {
                return IoCapability.KEYBOARD_ONLY;
            }

            @Override
            public CompletableFuture<OptionalInt> askPasskey(Address peer) {
                return CompletableFuture.completedFuture(OptionalInt.of(19655));
            }
        };
        central.options = central.options.withAgent(typist);
        peripheral.options = peripheral.options.withAgent(typist);
    }

    /** Starts both hosts afresh from their files, and connects them. */
    GattClient start() {
        central.start();
        peripheral.start();
        served = peripheral.host.serve(GattDatabase.of(
                StandardServices.genericAttribute(),
                Service.primary(SERVICE)
                        .add(Characteristic.builder(OPEN, Property.READ, Property.NOTIFY)
                                .value("open"))
                        .add(Characteristic.builder(
                                        SECRET,
                                        Property.READ,
                                        Property.WRITE,
                                        Property.WRITE_WITHOUT_RESPONSE,
                                        Property.NOTIFY,
                                        Property.INDICATE)
                                .value("secret")
                                .protect(protection))
                        .add(Characteristic.builder(SIGNED, Property.AUTHENTICATED_SIGNED_WRITES)
                                .protect(protection))));
        for (Uuid uuid : List.of(SECRET, SIGNED)) {
            served.onWrite(local(uuid), (client, value) -> written.add(Bytes.hex(value.toByteArray())));
        }
        peripheral.host.advertise(Advertising.of("sensor")).await();
        Address peer = peripheral.host.identityAddress();
        if (transport == Transport.BR_EDR) {
            peripheral.host.acceptBredr().await();
        } else if (central.host.bonds().await().isEmpty()) {
            peer = peripheral.host.address();
        }
        central.link = central.host
                .connect(peer, ConnectOptions.defaults().withTransport(transport))
                .await();
        peripheral.link = peripheral.host.accept().await();
        return central.link.client();
    }

    /** Bonds, and then connects two new hosts without encrypting. */
    GattClient startBonded() {
        start();
        encrypt();
        return start();
    }

    SecurityLevel encrypt() {
        return settled(central.link.secure(SecurityLevel.ENCRYPTED));
    }

    Characteristic local(Uuid uuid) {
        return served.database().characteristic(uuid);
    }

    int handle(Uuid uuid) {
        return local(uuid).valueHandle();
    }

    <T> T settled(Pending<T> work) {
        T result = work.await();
        settle();
        return result;
    }

    void settle() {
        clock.sleep(Duration.ofMillis(500));
    }

    @Override
    public void close() {
        central.kill();
        peripheral.kill();
        emulator.close();
    }
}

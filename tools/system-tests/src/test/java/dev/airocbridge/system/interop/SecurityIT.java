package dev.airocbridge.system.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttMetric;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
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
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingAgent;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.uuid.Uuid;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Pairing, bonds, Enhanced ATT and signed writes against Linux and BlueZ, in both roles. */
@Interop
class SecurityIT {
    private static final Uuid SERVICE = Uuid.parse("fff0");
    private static final Uuid SECRET = Uuid.parse("fff1");
    private static final Uuid SIGNED = Uuid.parse("fff2");
    private static final Duration PATIENCE = Workspace.PATIENCE;
    private static final String PROMPT = "GATT client\\]# ";
    private static final int LINUX_VALUE_LENGTH = 80;

    private static LinuxPeer linux;
    private static Program bluez;

    private final Path folder = Workspace.newFolder("security");
    private final BondStore store = BondStore.file(folder.resolve("bonds.json"));
    private SecurityOptions options = SecurityOptions.defaults();
    private final List<String> written = new CopyOnWriteArrayList<>();
    private final String us = linux.controllerAddress(0);
    private final TestAgent agent = new TestAgent();
    private BleHost host;
    private GattDatabase database;
    private int starts;
    private volatile boolean readOverEatt;
    private boolean linuxAdvertises;

    /** Shows its numbers to the test, and counts pairings. */
    private static final class TestAgent implements PairingAgent {
        final CompletableFuture<Integer> shown = new CompletableFuture<>();
        final CompletableFuture<Boolean> same = new CompletableFuture<>();
        final List<SecurityLevel> pairings = new CopyOnWriteArrayList<>();

        @Override
        public IoCapability ioCapability() {
            return IoCapability.DISPLAY_YES_NO;
        }

        @Override
        public void showPasskey(Address peer, int passkey) {
            shown.complete(passkey);
        }

        @Override
        public CompletableFuture<Boolean> compare(Address peer, int number) {
            shown.complete(number);
            return same;
        }

        @Override
        public void paired(Address peer, SecurityLevel level, boolean bonded) {
            pairings.add(level);
        }
    }

    @BeforeAll
    static void boot() {
        linux = LinuxPeer.withControllers(1);
        linux.startBluetoothd(true);
        bluez = linux.start("bluetoothctl --agent KeyboardDisplay");
        bluez.await("Agent registered");
        bluez.send("default-agent").await("Default agent request successful");
        bluez.send("gatt.register-service 0xfff0").await("Primary \\(yes/no\\)");
        bluez.send("yes");
        bluez.send("gatt.register-characteristic 0xfff1 read,encrypt-authenticated-read,write")
                .await("Enter value");
        bluez.send("0 ".repeat(LINUX_VALUE_LENGTH).strip());
        bluez.send("gatt.register-application").await("Application registered");
    }

    @AfterAll
    static void shutDown() {
        linux.close();
    }

    @AfterEach
    void forget() {
        host.close();
        if (linuxAdvertises) {
            bluez.send("advertise off").await("Advertising object unregistered");
        }
        bluez.send("remove " + us).await("Device has been removed|not available");
        Tshark.assertWellFormed(capture(1));
    }

    @ParameterizedTest(name = "Secure Connections {0}")
    @ValueSource(booleans = {true, false})
    void linuxPairsWithUsAndReturnsEncryptedAfterOurRestart(boolean secureConnections) {
        options = options.withSecureConnections(secureConnections);
        pairAsPeripheral(secureConnections);

        restart();
        Connection link = acceptLinux();
        bluez.send("gatt.select-attribute " + pathOf(SECRET));
        bluez.send("gatt.read").await("73 65 63 72 65 74");
        assertThat(link.isBonded()).isTrue();
        assertThat(link.securityLevel()).isEqualTo(authenticated(secureConnections));
        assertThat(agent.pairings).hasSize(1);

        // Linux opens an enhanced bearer in its own time, and prefers it from then on.
        Workspace.await(
                () -> {
                    bluez.send("gatt.read").await("73 65 63 72 65 74");
                    return readOverEatt;
                },
                () -> "no read on an enhanced bearer, of " + link.bearers());
    }

    @ParameterizedTest(name = "Secure Connections {0}")
    @ValueSource(booleans = {true, false})
    void wePairWithLinuxAndReturnEncryptedUnderANewPrivateAddress(boolean secureConnections) {
        options = options.withSecureConnections(secureConnections).withPrivacy(Duration.ofMinutes(15));
        restart();
        bluez.send("advertise on").await("Advertising object registered");
        linuxAdvertises = true;
        Connection first = connectToLinux();
        Pending<SecurityLevel> paired = first.pair();
        playTheUser(secureConnections);
        assertThat(paired.await(PATIENCE)).isEqualTo(authenticated(secureConnections));
        bluez.await("Paired: yes");

        restart();
        Connection link = connectToLinux();
        assertThat(link.localAddress()).isNotEqualTo(first.localAddress()).matches(Address::isResolvablePrivate);
        assertThat(link.secure(SecurityLevel.AUTHENTICATED).await(PATIENCE))
                .isEqualTo(authenticated(secureConnections));
        assertThat(agent.pairings).hasSize(1);

        RemoteCharacteristic secret = link.client().discover(SERVICE, SECRET).await(PATIENCE);
        // The smallest frames, so that the value is cut up in one direction.
        AttBearer enhanced = link.openBearers(1, 517, 64).await(PATIENCE).get(0);
        byte[] value = new byte[LINUX_VALUE_LENGTH];
        new Random(secureConnections ? 1 : 2).nextBytes(value);
        link.client().via(enhanced).write(secret, value).await(PATIENCE);
        assertThat(link.client().via(enhanced).read(secret).await(PATIENCE)).isEqualTo(value);
    }

    @Test
    void aSignedWriteIsAcceptedOnceEvenAcrossOurRestart() {
        pairAsPeripheral(true);
        String csrk = linux.run("grep -A1 LocalSignatureKey /var/lib/bluetooth/*/" + us + "/info | sed -n 's/^Key=//p'")
                .strip();

        // Each run of btgatt-client counts from 0, so the second one begins with a replay.
        signedWrites(csrk, "0x01");
        signedWrites(csrk, "0x01", "0x02");
        assertThat(written).containsExactly("01", "02");
        assertThat(host.metric(AttMetric.COMMANDS_REFUSED)).isEqualTo(1);
    }

    private void signedWrites(String csrk, String... values) {
        restart();
        advertise();
        try (Program client = linux.start("btgatt-client -d " + us)) {
            client.await("GATT discovery procedures complete");
            Connection link = host.accept().await(PATIENCE);
            int before = written.size();
            // It reads one line each time that its input wakes it, so the next must wait for the prompt.
            client.await("uuid: 0000fff2");
            client.await(PROMPT);
            client.send("set-sign-key -c " + csrk).await(PROMPT);
            for (String value : values) {
                client.send("write-value -w -s "
                                + database.characteristic(SIGNED).valueHandle() + " " + value)
                        .await("Write command sent");
            }
            Workspace.await(() -> written.size() > before, () -> "no signed write was accepted");
            assertThat(link.securityLevel()).isEqualTo(SecurityLevel.NONE);
            link.disconnect().await(PATIENCE);
        }
    }

    private void pairAsPeripheral(boolean secureConnections) {
        restart();
        bluez.send("scan le").await("Discovering: yes");
        advertise();
        bluez.await("NEW\\] Device " + us);
        bluez.send("scan off").await("Discovering: no");
        bluez.send("pair " + us);
        playTheUser(secureConnections);
        bluez.await("Pairing successful");
        Workspace.await(() -> !agent.pairings.isEmpty(), () -> "no bond here");
        assertThat(agent.pairings).containsExactly(authenticated(secureConnections));
    }

    /** Numeric comparison with Secure Connections; without, our passkey is typed into Linux. */
    private void playTheUser(boolean secureConnections) {
        if (secureConnections) {
            int theirs =
                    Integer.parseInt(bluez.await("Confirm passkey (\\d{6})").group(1));
            agent.same.complete(ourNumber() == theirs);
            bluez.send("yes");
        } else {
            bluez.await("Enter passkey");
            bluez.send(String.valueOf(ourNumber()));
        }
    }

    private int ourNumber() {
        return agent.shown.orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    }

    private Connection acceptLinux() {
        bluez.send("connect " + us).await("Attempting to connect");
        advertise();
        bluez.await("ServicesResolved: yes");
        return host.accept().await(PATIENCE);
    }

    private Connection connectToLinux() {
        host.find(ScanOptions.defaults().matchingAddress(Address.parse(linux.address())), PATIENCE)
                .await();
        return host.connect(Address.parse(linux.address())).await();
    }

    private void advertise() {
        host.advertise(Advertising.of("airoc")).await();
    }

    /** A new host, which knows only what its bond file holds. */
    private void restart() {
        if (host != null) {
            boolean connected = !host.connections().isEmpty();
            host.close();
            if (connected) {
                bluez.await("Connected: no");
            }
        }
        host = BleHost.open(
                ControllerOptions.of(linux.controller(0).toString()).withCapture(capture(++starts)),
                HostOptions.defaults().withSecurity(options.withAgent(agent).withBondStore(store)));
        database = GattDatabase.of(
                StandardServices.genericAccess("airoc"),
                StandardServices.genericAttribute(),
                Service.primary(SERVICE)
                        .add(Characteristic.builder(SECRET, Property.READ)
                                .value("secret")
                                .protect(Protection.AUTHENTICATED))
                        .add(Characteristic.builder(SIGNED, Property.AUTHENTICATED_SIGNED_WRITES)));
        ServedDatabase served = host.serve(database);
        served.onRead(database.characteristic(SECRET), request -> {
            readOverEatt = request.bearer().isEnhanced();
            return request.attribute().value();
        });
        served.onWrite(database.characteristic(SIGNED), (client, value) -> written.add(Bytes.hex(value.toByteArray())));
    }

    private String pathOf(Uuid characteristic) {
        return String.format(
                "/org/bluez/hci0/dev_%s/service%04x/char%04x",
                us.replace(':', '_'),
                database.service(SERVICE).startHandle(),
                database.characteristic(characteristic).declaration().handle());
    }

    private Path capture(int start) {
        return folder.resolve("host" + start + ".btsnoop");
    }

    private static SecurityLevel authenticated(boolean secureConnections) {
        return new SecurityLevel(true, true, secureConnections, 16);
    }
}

package dev.airocbridge.system.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Address;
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
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Linux raises a Just Works bond. It does not encrypt with a key that is too weak for the level, so it pairs again
 * without proving that it owns the bond. Unlike {@link SecurityIT} this runs without bluetoothd, which connects by itself
 * after a pairing and would take the ATT channel from gatttool.
 */
@Interop
class BondUpgradeIT {
    private static final int PASSKEY = 123456;
    private static final Uuid SECRET = Uuid.parse("fff1");

    private static LinuxPeer linux;
    private static Program btmgmt;

    private final Path bonds = Workspace.newFolder("upgrade").resolve("bonds.json");
    private final List<SecurityLevel> pairings = new CopyOnWriteArrayList<>();

    @BeforeAll
    static void boot() {
        linux = LinuxPeer.withControllers(1);
        linux.run(
                ": | btmgmt le on; : | btmgmt bredr off; : | btmgmt bondable on; : | btmgmt io-cap 4; : | btmgmt power on");
        btmgmt = linux.start("btmgmt --index 0");
        btmgmt.send("info").await("current settings");
    }

    @AfterAll
    static void shutDown() {
        linux.close();
    }

    @ParameterizedTest(name = "Secure Connections {0}")
    @ValueSource(booleans = {true, false})
    void linuxRaisesAJustWorksBondAndReturnsWithTheNewKey(boolean secureConnections) {
        linux.run(": | btmgmt sc " + (secureConnections ? "on" : "off"));
        linux.run(": | btmgmt unpair -t 1 " + linux.controllerAddress(0) + " || true");

        read("medium", IoCapability.NO_INPUT_NO_OUTPUT, Protection.ENCRYPTED, () -> answer("Accept pairing", "yes"));
        read(
                "high",
                IoCapability.DISPLAY_ONLY,
                Protection.AUTHENTICATED,
                () -> answer("Passkey Request", "" + PASSKEY));
        read("high", IoCapability.DISPLAY_ONLY, Protection.AUTHENTICATED, () -> {});

        assertThat(pairings)
                .containsExactly(
                        new SecurityLevel(true, false, secureConnections, 16),
                        new SecurityLevel(true, true, secureConnections, 16));
    }

    private static void answer(String prompt, String line) {
        btmgmt.await(prompt);
        btmgmt.send(line);
    }

    /** Starts a new host, which knows only its bond file, and has gatttool read a protected value from it. */
    private void read(String level, IoCapability io, Protection protection, Runnable linuxUser) {
        SecurityOptions security =
                SecurityOptions.defaults().withAgent(agent(io)).withBondStore(BondStore.file(bonds));
        GattDatabase database = GattDatabase.of(Service.primary(Uuid.parse("fff0"))
                .add(Characteristic.builder(SECRET, Property.READ)
                        .value("secret")
                        .protect(protection)));
        try (BleHost host = BleHost.open(
                ControllerOptions.of(linux.controller(0).toString()),
                HostOptions.defaults().withSecurity(security))) {
            host.serve(database);
            host.advertise(Advertising.of("airoc")).await();
            try (Program gatttool = linux.start("gatttool -I -b " + host.address())) {
                gatttool.send("sec-level " + level).await("sec-level " + level);
                gatttool.send("connect").await("Connection successful");
                linuxUser.run();
                // gatttool can hang on a read that is refused while it pairs, so the read waits for the bond.
                Connection link = host.accept().await(Workspace.PATIENCE);
                Workspace.await(
                        () -> link.isBonded() && link.securityLevel().satisfies(protection.level()),
                        () -> "no bond here");
                gatttool.send("char-read-hnd "
                                + Integer.toHexString(
                                        database.characteristic(SECRET).valueHandle()))
                        .await("73 65 63 72 65 74");
            }
        }
        btmgmt.await("disconnected with reason");
    }

    private PairingAgent agent(IoCapability io) {
        return new PairingAgent() {
            @Override
            public IoCapability ioCapability() {
                return io;
            }

            @Override
            public OptionalInt fixedPasskey(Address peer) {
                return OptionalInt.of(PASSKEY);
            }

            @Override
            public void paired(Address peer, SecurityLevel level, boolean bonded) {
                pairings.add(level);
            }
        };
    }
}

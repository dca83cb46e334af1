package dev.airocbridge.system.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.sdp.GattRecord;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingAgent;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.uuid.Uuid;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** GATT over BR/EDR, SDP and Secure Simple Pairing between our host on btvirt and Linux. */
@Interop
class BredrIT {
    private static final ConnectOptions BREDR = ConnectOptions.defaults().withTransport(Transport.BR_EDR);
    private static final Uuid SERVICE = Uuid.of16(0xFFF0);
    private static final Uuid DATA = Uuid.of16(0xFFF1);

    /**
     * A guest for each test. btvirt never forgets that a controller once began a pairing, and sends it the other side's
     * Authentication Complete if it confirms last in a later one. It also asks for IO capabilities only once.
     */
    private final LinuxPeer linux = LinuxPeer.withControllers(1);

    private final Path folder = Workspace.newFolder("bredr");
    private final List<Integer> compared = new CopyOnWriteArrayList<>();
    private final String ours = linux.controllerAddress(0);
    private final Address theirs = Address.parse(linux.address());
    private final GattDatabase database = GattDatabase.of(Service.primary(SERVICE)
            .add(Characteristic.builder(DATA, Property.READ, Property.WRITE, Property.NOTIFY)
                    .value("hello")
                    .maxLength(512)
                    .protect(Protection.ENCRYPTED)));

    @BeforeEach
    void startBluez() {
        // Otherwise bluetoothd pages us by itself, some seconds after each pairing.
        linux.run("sed -i 's/^#ReverseServiceDiscovery.*/ReverseServiceDiscovery = false/' /etc/bluetooth/main.conf");
        linux.startBluetoothd(false);
        linux.run("btmgmt connectable on; btmgmt bondable on");
    }

    @AfterEach
    void shutDown() {
        linux.close();
    }

    /** Each host of one test has the same bond file, as a program that is started again would. */
    private BleHost open(IoCapability io, String capture) {
        PairingAgent agent = new PairingAgent() {
            @Override
            public IoCapability ioCapability() {
                return io;
            }

            @Override
            public CompletableFuture<Boolean> compare(Address peer, int number) {
                return CompletableFuture.completedFuture(compared.add(number));
            }
        };
        SecurityOptions security =
                SecurityOptions.defaults().withAgent(agent).withBondStore(BondStore.file(folder.resolve("bonds.json")));
        return BleHost.open(
                ControllerOptions.of(linux.controller(0).toString()).withCapture(folder.resolve(capture)),
                HostOptions.defaults().withSecurity(security));
    }

    private void awaitNoLink() {
        linux.run("wait_for 30 sh -c '! hcitool con | grep -q " + ours + "'");
    }

    private Program agent(String io) {
        Program agent = linux.start("bluetoothctl --agent " + io);
        agent.await("Agent registered");
        agent.send("default-agent").await("Default agent request successful");
        return agent;
    }

    @Test
    void linuxFindsPingsAndBrowsesUs() {
        for (int n = 0; n < 20; n++) {
            database.add(Service.primary(Uuid.of16(0xFE00 + n))); // so that the answer needs continuing
        }
        try (BleHost host = open(IoCapability.NO_INPUT_NO_OUTPUT, "sdp.btsnoop")) {
            host.serve(database);
            host.acceptBredr("bridge").await();
            assertThat(linux.run("hcitool name " + ours)).contains("bridge");
            assertThat(linux.run("l2ping -v -c 2 -d 0 " + ours)).contains("2 sent, 2 received");
            Service service = database.service(SERVICE);
            assertThat(linux.run("sdptool browse " + ours))
                    .contains("(0xfff0)", "(0xfe13)", "PSM: 31", "\"ATT\" (0x0007)")
                    .contains(String.format(
                            "uint16: 0x%04x\n    uint16: 0x%04x", service.startHandle(), service.endHandle()));
            assertThat(host.bonds().await()).isEmpty();
        }
        awaitNoLink();
        Tshark.assertWellFormed(folder.resolve("sdp.btsnoop"));
    }

    @Test
    void linuxPairsAndUsesOurServerAgainAfterWeRestart() {
        Characteristic data = database.characteristic(DATA);
        String gatttool = "gatttool -b " + ours + " -p 31 -l medium ";
        String read = gatttool + "--char-read -a " + data.valueHandle();
        try (Program agent = agent("DisplayYesNo");
                BleHost host = open(IoCapability.DISPLAY_YES_NO, "server.btsnoop")) {
            ServedDatabase served = host.serve(database);
            host.acceptBredr().await();
            try (Program client =
                    linux.start(gatttool + "--char-write-req -n 0100 --listen -a " + (data.valueHandle() + 1))) {
                int shown =
                        Integer.parseInt(agent.await("Confirm passkey (\\d+)").group(1));
                agent.send("yes");
                Connection connection = host.accept().await(Workspace.PATIENCE);
                connection.server().whenSubscribed(data).await(Workspace.PATIENCE);
                client.await("written successfully");
                served.notify(data, new byte[] {0x2A, 0x2B});
                client.await("Notification handle = \\S+ value: 2a 2b");
                assertThat(compared).containsExactly(shown);
                assertThat(connection.securityLevel().authenticated()).isTrue();
            }
            awaitNoLink();
            assertThat(linux.run(gatttool + "--primary")).contains("0000fff0-");
            awaitNoLink();
            linux.run(gatttool + "--char-write-req -a " + data.valueHandle() + " -n " + "5a".repeat(400));
            assertThat(data.value()).hasSize(400).containsOnly(0x5A);
            awaitNoLink();
        }
        try (BleHost host = open(IoCapability.DISPLAY_YES_NO, "again.btsnoop")) {
            host.serve(database);
            host.acceptBredr().await();
            assertThat(linux.run(read)).contains("5a ".repeat(400));
            assertThat(compared).hasSize(1);
        }
        awaitNoLink();
        Tshark.assertWellFormed(folder.resolve("server.btsnoop"));
    }

    @Test
    void weBrowsePairAndUseBluezsServerAgainAfterWeRestart() {
        try (Program agent = agent("DisplayYesNo")) {
            agent.send("menu gatt").send("register-service 0xfff0").await("Primary \\(yes/no\\)");
            agent.send("yes")
                    .send("register-characteristic 0xfff1 encrypt-read,write,notify")
                    .await("Enter value");
            agent.send("1 2 3").send("register-application").await("Application registered");
            try (BleHost host = open(IoCapability.DISPLAY_YES_NO, "client.btsnoop")) {
                List<GattRecord> records = host.browse(theirs).await();
                assertThat(records).extracting(GattRecord::service).contains(Uuid.of16(0x1800), Uuid.of16(0x1801));
                awaitNoLink();

                var connecting = host.connect(theirs, BREDR);
                int shown =
                        Integer.parseInt(agent.await("Confirm passkey (\\d+)").group(1));
                agent.send("yes");
                Connection connection = connecting.await();
                assertThat(compared).containsExactly(shown);
                assertThat(connection.securityLevel().authenticated()).isTrue();
                GattClient client = connection.client();
                assertThat(client.discover().await().services())
                        .map(service -> new GattRecord(
                                service.uuid(),
                                service.range().start(),
                                service.range().end()))
                        .containsAll(records);
                RemoteCharacteristic data = client.discover(SERVICE, DATA).await();
                assertThat(client.read(data).await()).containsExactly(1, 2, 3);
                CompletableFuture<Integer> notified = new CompletableFuture<>();
                client.subscribe(data, value -> notified.complete(value.u8(0))).await();
                client.write(data, new byte[] {9, 8, 7}).await();
                assertThat(notified).succeedsWithin(Workspace.PATIENCE).isEqualTo(9);
            }
            awaitNoLink();
            try (BleHost host = open(IoCapability.DISPLAY_YES_NO, "again.btsnoop")) {
                GattClient client = host.connect(theirs, BREDR).await().client();
                assertThat(client.read(client.discover(SERVICE, DATA).await()).await())
                        .containsExactly(9, 8, 7);
                assertThat(compared).hasSize(1);
            }
            awaitNoLink();
        }
        Tshark.assertWellFormed(folder.resolve("client.btsnoop"));
    }
}

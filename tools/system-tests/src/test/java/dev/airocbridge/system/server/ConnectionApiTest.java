package dev.airocbridge.system.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.EattOptions;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.DisconnectReason;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.DutyCycle;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What AIROC's connection and EATT functions do, through the public API of two hosts on emulated boards. */
class ConnectionApiTest {
    private static final Advertising ADVERTISING = Advertising.of("Peer");
    private static final Duration A_WHILE = Duration.ofSeconds(3);
    private static final int DEVICE_NAME = 3;

    private final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);
    private final List<Board> boards = new ArrayList<>();
    private final List<BleHost> hosts = new ArrayList<>();
    private final BleHost central = host(HostOptions.defaults());

    private BleHost host(HostOptions options) {
        Board board = emulator.addBoard(BoardOptions.builder().build());
        BleHost host = BleHost.open(ControllerOptions.of(board.port()), options.withName("Peer"));
        boards.add(board);
        hosts.add(host);
        return host;
    }

    private Connection connect(BleHost peripheral) {
        peripheral.advertise(ADVERTISING).await();
        return central.connect(peripheral.address()).await();
    }

    private static void assertFails(Pending<?> result, GattStatus status) {
        assertThatExceptionOfType(GattException.class)
                .isThrownBy(result::await)
                .extracting(GattException::status)
                .isEqualTo(status);
    }

    @AfterEach
    void close() {
        hosts.forEach(BleHost::close);
        emulator.close();
    }

    @Test
    void bothEndsHearOfAConnectionAndOfItsEnd() {
        BleHost peripheral = host(HostOptions.defaults());
        Address random = new Address(0xC47E10529B03L, Address.Type.RANDOM);
        peripheral.setAddress(random).await();
        List<Connection> heard = new ArrayList<>();
        central.onConnection(heard::add);
        peripheral.onConnection(heard::add);
        Connection near = connect(peripheral);
        Connection far = peripheral.accept().await();
        assertThat(heard).containsExactlyInAnyOrder(near, far).allMatch(Connection::isOpen);
        assertThat(List.of(near.role(), far.role())).containsExactly(Role.CENTRAL, Role.PERIPHERAL);
        assertThat(near.disconnect().await().reason()).isEqualTo(DisconnectReason.TERMINATE_LOCAL_HOST);
        assertThat(far.closed().await().reason()).isEqualTo(DisconnectReason.TERMINATE_PEER_USER);
        assertThat(heard).noneMatch(Connection::isOpen).allMatch(c -> c.transport() == Transport.LE);
        assertThat(List.of(near.peerAddress(), far.peerAddress(), far.peerIdentity()))
                .containsExactly(random, central.address(), central.address());
    }

    @Test
    void aPeerOutOfRangeTimesOut() {
        Connection connection = connect(host(HostOptions.defaults()));
        clock.sleep(A_WHILE);
        boards.get(1).setInRange(false);
        assertThat(connection.closed().await().reason()).isEqualTo(DisconnectReason.TIMEOUT);
    }

    @Test
    void cancellingAResultThatWasMappedWithdrawsTheAttempt() {
        BleHost peripheral = host(HostOptions.defaults());
        Pending<GattClient> client = central.connect(peripheral.address()).map(Connection::client);
        clock.sleep(A_WHILE);
        client.cancel(false);
        clock.sleep(A_WHILE);
        peripheral.advertise(ADVERTISING).await();
        clock.sleep(A_WHILE);
        assertThat(central.connections()).isEmpty();
    }

    @Test
    void aCancelledAttemptFailsWithItsReason() {
        Address absent = new Address(0xC47E10529B03L, Address.Type.RANDOM);
        Pending<Connection> attempt = central.connect(absent);
        clock.sleep(A_WHILE);
        assertThat(central.cancelConnect(absent).await()).isTrue();
        assertThatExceptionOfType(DisconnectedException.class)
                .isThrownBy(attempt::await)
                .extracting(DisconnectedException::reason)
                .isEqualTo(DisconnectReason.CANCEL);
        assertThat(central.cancelConnect(absent).await()).isFalse();
    }

    @Test
    void aBackgroundConnectReturnsUntilItIsCancelled() {
        BleHost peripheral = host(HostOptions.defaults());
        central.connectInBackground(peripheral.address(), ConnectOptions.defaults())
                .await();
        clock.sleep(Duration.ofMinutes(1));
        for (boolean last : new boolean[] {false, true}) {
            peripheral.advertise(ADVERTISING).await();
            Connection connection = peripheral.accept().await(A_WHILE);
            clock.sleep(A_WHILE);
            if (last) {
                assertThat(central.cancelBackgroundConnect(peripheral.address()).await())
                        .isTrue();
            }
            connection.disconnect().await();
        }
        peripheral.advertise(ADVERTISING).await();
        assertThat(peripheral.accept().awaitDone(A_WHILE)).isFalse();
    }

    @Test
    void aLowDutyCycleTakesLongerToConnect() {
        BleHost peripheral = host(HostOptions.defaults());
        assertThat(nanosToConnect(peripheral, DutyCycle.LOW))
                .isGreaterThan(3 * nanosToConnect(peripheral, DutyCycle.HIGH));
    }

    private long nanosToConnect(BleHost peripheral, DutyCycle duty) {
        long total = 0;
        for (int i = 0; i < 5; i++) {
            peripheral.advertise(ADVERTISING).await();
            long start = clock.nanoTime();
            ConnectOptions options =
                    ConnectOptions.defaults().withDutyCycle(duty).withTimeout(Duration.ofMinutes(5));
            Connection connection =
                    central.connect(peripheral.address(), options).await();
            total += clock.nanoTime() - start;
            connection.disconnect().await();
            clock.sleep(A_WHILE);
        }
        return total;
    }

    @Test
    void listeningAdmitsOnlyThatPeer() {
        BleHost peripheral = host(HostOptions.defaults());
        BleHost stranger = host(HostOptions.defaults());
        peripheral.listen(central.address(), ADVERTISING).await();
        stranger.connect(peripheral.address());
        Pending<Connection> first = peripheral.accept();
        assertThat(first.awaitDone(A_WHILE)).isFalse();
        stranger.cancelConnect(peripheral.address()).await();
        central.connect(peripheral.address()).await();
        assertThat(first.await().peerAddress()).isEqualTo(central.address());
        first.await().disconnect().await();
        peripheral.stopListening(central.address()).await();
        assertThat(peripheral.acceptList()).isEmpty();
        assertThat(peripheral.isAdvertising()).isFalse();
    }

    @Test
    void gattRunsOverBredr() {
        BleHost peripheral = host(HostOptions.defaults().withMtu(100));
        peripheral.acceptBredr().await();
        Connection near = central.connect(
                        peripheral.address(), ConnectOptions.defaults().withTransport(Transport.BR_EDR))
                .await();
        Connection far = peripheral.accept().await();
        assertThat(List.of(near, far)).allSatisfy(connection -> {
            assertThat(connection.transport()).isEqualTo(Transport.BR_EDR);
            assertThat(connection.securityLevel().encrypted()).isTrue();
            assertThat(connection.mtu()).isEqualTo(100);
            assertThat(connection.client().read(DEVICE_NAME).await()).asString().isEqualTo("Peer");
        });
    }

    @Test
    void theSmallerMtuWinsOnBothSides() {
        BleHost peripheral = host(HostOptions.defaults().withMtu(100));
        Connection connection = connect(peripheral);
        assertThat(connection.client().exchangeMtu().await()).isEqualTo(100);
        assertThat(connection.bearers().get(0).mtu()).isEqualTo(100);
        assertThat(peripheral.accept().await().mtu()).isEqualTo(100);
    }

    @Test
    void theDefaultMtuBoundsPlainAndSignedCommands() {
        BleHost peripheral = host(HostOptions.defaults());
        List<Integer> lengths = new ArrayList<>();
        peripheral
                .serve(GattDatabase.of(Service.primary(Uuid.of16(0xFFF0))
                        .add(Characteristic.builder(
                                Uuid.of16(0xFFF1),
                                Property.WRITE_WITHOUT_RESPONSE,
                                Property.AUTHENTICATED_SIGNED_WRITES))))
                .onWritten((client, value) -> lengths.add(value.length()));
        try (Connection first = connect(peripheral)) {
            first.pair().await();
            clock.sleep(A_WHILE);
        }
        clock.sleep(A_WHILE);
        GattClient plain = connect(peripheral).client();
        GattClient signing = plain.withAuth(AuthRequirement.SIGNED_NO_MITM);
        int longest = AttBearer.DEFAULT_MTU - AttBearer.HEADER_SIZE;
        plain.writeCommand(3, new byte[longest]).await();
        signing.writeCommand(3, new byte[AttBearer.DEFAULT_MAX_SIGNED_LENGTH]).await();
        assertFails(plain.writeCommand(3, new byte[longest + 1]), GattStatus.INVALID_ATTRIBUTE_VALUE_LENGTH);
        assertFails(
                signing.writeCommand(3, new byte[longest - AttBearer.SIGNATURE_SIZE + 1]),
                GattStatus.INVALID_ATTRIBUTE_VALUE_LENGTH);
        clock.sleep(A_WHILE);
        assertThat(lengths).containsExactly(20, 8);
    }

    @Test
    void enhancedBearersOpenGrowAndCloseAlone() {
        BleHost peripheral =
                host(HostOptions.defaults().withEatt(EattOptions.defaults().withSizes(200, 64)));
        Connection near = connect(peripheral);
        Connection far = peripheral.accept().await();
        List<Integer> farMtus = new ArrayList<>();
        far.onBearer(bearer -> bearer.onMtuChange(farMtus::add));
        List<AttBearer> bearers = near.openBearers(2, 64, 64).await();
        assertThat(bearers).extracting(AttBearer::mtu).containsExactly(64, 64);
        near.reconfigureBearers(bearers, 300, 100).await();
        assertThat(bearers).extracting(AttBearer::mtu).containsExactly(200, 200);
        assertThat(farMtus).containsExactly(200, 200);
        bearers.get(0).close();
        clock.sleep(A_WHILE);
        assertThat(bearers).extracting(AttBearer::isOpen).containsExactly(false, true);
        assertThat(far.bearers()).hasSize(2);
        assertThat(near.client().via(bearers.get(1)).read(DEVICE_NAME).await())
                .asString()
                .isEqualTo("Peer");
    }

    @Test
    void thePolicyDecidesOnAPeersRequestForBearers() {
        List<EattOptions.Request> asked = new ArrayList<>();
        Connection connection = connect(host(HostOptions.defaults()
                .withEatt(EattOptions.defaults().withPolicy(request -> {
                    asked.add(request);
                    return request.count() - 1;
                }))));
        assertThat(connection.openBearers(3, 80, 80).await()).hasSize(2);
        assertFails(connection.openBearers(1), GattStatus.INSUFFICIENT_AUTHORIZATION);
        assertThat(asked).first().extracting("peerIdentity", "count", "mtu").containsExactly(central.address(), 3, 80);
    }

    @Test
    void theHostsLimitBoundsEnhancedBearers() {
        Connection connection = connect(
                host(HostOptions.defaults().withEatt(EattOptions.defaults().withMaxBearers(6))));
        assertThatIllegalArgumentException().isThrownBy(() -> connection.openBearers(6));
        assertThat(connection.openBearers(EattOptions.MAX_PER_REQUEST).await()).hasSize(5);
        assertThat(connection.openBearers(EattOptions.MAX_PER_REQUEST).await()).hasSize(1);
        assertFails(connection.openBearers(1), GattStatus.INSUFFICIENT_RESOURCES);
    }
}

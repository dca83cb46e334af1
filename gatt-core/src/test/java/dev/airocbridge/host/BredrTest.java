package dev.airocbridge.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.att.GattException;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.server.ServedDatabase;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.sdp.GattRecord;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingException;
import dev.airocbridge.security.SecurityFailure;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.security.TestUser;
import dev.airocbridge.uuid.Uuid;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** GATT over BR/EDR between two of our hosts, on emulated boards. */
class BredrTest {
    private static final ConnectOptions BREDR = ConnectOptions.defaults().withTransport(Transport.BR_EDR);
    private static final Uuid SERVICE = Uuid.parse("6e400001-b5a3-f393-e0a9-e50e24dcca9e");
    private static final Uuid DATA = Uuid.of16(0xFFF1);
    private static final Uuid SECRET = Uuid.of16(0xFFF2);

    private final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);
    private final GattDatabase database = GattDatabase.of(Service.primary(SERVICE)
            .add(Characteristic.builder(DATA, Property.READ, Property.WRITE, Property.NOTIFY)
                    .maxLength(512))
            .add(Characteristic.builder(SECRET, Property.READ).value("secret").protect(Protection.AUTHENTICATED)));
    private TestUser centralUser = new TestUser(IoCapability.NO_INPUT_NO_OUTPUT);
    private TestUser peripheralUser = new TestUser(IoCapability.NO_INPUT_NO_OUTPUT);
    private boolean sharedBuffers;
    private Board peripheralBoard;
    private BleHost central;
    private BleHost peripheral;
    private ServedDatabase served;

    private void start(UnaryOperator<SecurityOptions> peripheralOptions) {
        TestUser.introduce(centralUser, peripheralUser);
        central = open(addBoard(), SecurityOptions.defaults().withAgent(centralUser));
        peripheralBoard = addBoard();
        peripheral = open(
                peripheralBoard,
                peripheralOptions.apply(SecurityOptions.defaults().withAgent(peripheralUser)));
        served = peripheral.serve(database);
        peripheral.acceptBredr().await();
    }

    private void start(IoCapability centralIo, IoCapability peripheralIo) {
        centralUser = new TestUser(centralIo);
        peripheralUser = new TestUser(peripheralIo);
        start(options -> options);
    }

    private Board addBoard() {
        return emulator.addBoard(
                BoardOptions.builder().sharedBuffers(sharedBuffers).build());
    }

    private static BleHost open(Board board, SecurityOptions security) {
        return BleHost.open(
                ControllerOptions.of(board.port()).withRecovery(true),
                HostOptions.defaults().withSecurity(security));
    }

    private Connection connect() {
        return central.connect(peripheral.address(), BREDR).await();
    }

    private void disconnect(Connection connection) {
        connection.disconnect().await();
        clock.sleep(Duration.ofMillis(200));
    }

    private void assertConnectFails(SecurityFailure reason) {
        assertThatThrownBy(this::connect)
                .isInstanceOfSatisfying(
                        PairingException.class, e -> assertThat(e.reason()).isEqualTo(reason));
        clock.sleep(Duration.ofSeconds(1));
        assertThat(peripheralBoard.linkCount()).isZero();
    }

    @AfterEach
    void close() {
        central.close();
        peripheral.close();
        emulator.close();
    }

    @Test
    void connectsPairsAndRunsGattInBothDirections() {
        start(options -> options);
        Connection connection = connect();
        assertThat(connection.transport()).isEqualTo(Transport.BR_EDR);
        assertThat(connection.mtu()).isEqualTo(HostOptions.defaults().mtu());
        assertThat(connection.isBonded()).isTrue();
        assertThat(connect()).isSameAs(connection);

        RemoteCharacteristic data = connection.client().discover(SERVICE, DATA).await();
        byte[] value = "x".repeat(512).getBytes(StandardCharsets.UTF_8);
        connection.client().write(data, value).await();
        assertThat(connection.client().read(data).await()).isEqualTo(value);
        Connection accepted = peripheral.accept().await();
        assertThat(accepted.securityLevel()).isEqualTo(connection.securityLevel());
        assertThat(accepted.client().discover().await().service(Uuid.of16(0x1800)))
                .isPresent();
    }

    @Test
    void browsingListsPrimaryServicesWithoutPairing() {
        start(options -> options);
        IntStream.range(0, 40).forEach(n -> database.add(Service.primary(Uuid.of16(0xFE00 + n))));
        Service service = database.service(SERVICE);
        assertThat(central.browse(peripheral.address()).await())
                .contains(new GattRecord(SERVICE, service.startHandle(), service.endHandle()))
                .hasSize(database.services().size());
        assertThat(peripheral.bonds().await()).isEmpty();
        assertThat(connect().isOpen()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void streamsOnBothTransportsAtOnceFromSharedOrSeparateBuffers(boolean shared) {
        sharedBuffers = shared;
        start(options -> options);
        assertThat(peripheral.controller().info().dedicatedLeBuffers().isEmpty())
                .isEqualTo(shared);
        peripheral.advertise(Advertising.of("dual")).await();
        List<List<Integer>> received = List.of(new ArrayList<>(), new ArrayList<>());
        List<Connection> both =
                List.of(connect(), central.connect(peripheral.address()).await());
        for (int n = 0; n < 2; n++) {
            List<Integer> into = received.get(n);
            var client = both.get(n).client();
            client.subscribe(client.discover(SERVICE, DATA).await(), value -> into.add(value.u8(0)))
                    .await();
        }
        for (int n = 0; n < 100; n++) {
            served.notify(database.characteristic(DATA), new byte[] {(byte) n});
        }
        clock.sleep(Duration.ofSeconds(2));
        assertThat(received).containsOnly(IntStream.range(0, 100).boxed().toList());
    }

    @ParameterizedTest
    @CsvSource({
        "DISPLAY_YES_NO, KEYBOARD_DISPLAY, compares, compares, true",
        "KEYBOARD_ONLY, DISPLAY_ONLY, types, shows, true",
        "DISPLAY_YES_NO, KEYBOARD_ONLY, shows, types, true",
        "KEYBOARD_ONLY, KEYBOARD_ONLY, types, types, true",
        "DISPLAY_YES_NO, DISPLAY_ONLY, '', '', false",
        "KEYBOARD_ONLY, NO_INPUT_NO_OUTPUT, '', '', false",
        "NO_INPUT_NO_OUTPUT, DISPLAY_YES_NO, '', '', false"
    })
    void pairsByEachMethodAndReconnectsWithoutTheUser(
            IoCapability ours, IoCapability theirs, String weDo, String theyDo, boolean authenticated) {
        start(ours, theirs);
        disconnect(connect());
        Connection again = connect();
        assertThat(String.join(",", centralUser.did)).isEqualTo(weDo);
        assertThat(String.join(",", peripheralUser.did)).isEqualTo(theyDo);
        assertThat(again.securityLevel().authenticated()).isEqualTo(authenticated);
        Pending<byte[]> secret = again.client()
                .withAuth(AuthRequirement.NONE)
                .read(database.characteristic(SECRET).valueHandle());
        if (authenticated) {
            assertThat(secret.await()).asString().isEqualTo("secret");
        } else {
            assertThatThrownBy(secret::await).isInstanceOf(GattException.class);
            assertThatThrownBy(again.secure(SecurityLevel.AUTHENTICATED)::await).hasMessageContaining("Just Works");
            assertThat(again.securityLevel().encrypted()).isTrue();
        }
    }

    @Test
    void numbersThatDifferLeaveNoBond() {
        start(IoCapability.DISPLAY_YES_NO, IoCapability.DISPLAY_YES_NO);
        centralUser.reads = CompletableFuture.completedFuture(-1);
        assertConnectFails(SecurityFailure.NUMERIC_COMPARISON_FAILED);
        assertThat(peripheral.bonds().await()).isEmpty();
    }

    @Test
    void aPeripheralThatIsNotPairableRefuses() {
        start(options -> options.withPairable(false));
        assertConnectFails(SecurityFailure.PAIRING_NOT_SUPPORTED);
    }

    @Test
    void aPeerThatLostItsKeyIsReportedAndPairedOnlyOnceForgotten() {
        start(options -> options);
        disconnect(connect());
        peripheral.forget(central.address()).await();
        assertConnectFails(SecurityFailure.BOND_LOST);
        central.forget(peripheral.address()).await();
        assertThat(connect().isBonded()).isTrue();
    }

    @Test
    void aLostBondIsPairedAgainIfReplacementIsAllowed() {
        start(options -> options.withReplaceBonds(true));
        disconnect(connect());
        central.forget(peripheral.address()).await();
        central.acceptBredr().await();
        assertThat(peripheral.connect(central.address(), BREDR).await().isBonded())
                .isTrue();
    }

    @Test
    void aConnectThatFollowsABrowseAtOnceOutlivesItsLink() {
        start(options -> options);
        Connection connection = central.browse(peripheral.address())
                .then(records -> central.connect(peripheral.address(), BREDR))
                .await();
        clock.sleep(Duration.ofSeconds(1));
        assertThat(connection.isOpen()).isTrue();
    }

    @Test
    void aNewPairingDoesNotSilentlyReplaceABond() {
        start(options -> options);
        disconnect(connect());
        var bonds = peripheral.bonds().await();
        central.forget(peripheral.address()).await();
        assertConnectFails(SecurityFailure.PAIRING_NOT_SUPPORTED);
        assertThat(peripheralUser.failures).singleElement().asString().contains("replace a stored bond");
        assertThat(peripheral.bonds().await()).isEqualTo(bonds);
    }

    @Test
    void eitherSideCanPairAnewOnAConnection() {
        start(options -> options);
        for (Connection connection : List.of(connect(), peripheral.accept().await())) {
            var before = central.bonds().await().get(0).linkKey();
            connection.pair().await();
            clock.sleep(Duration.ofMillis(200));
            assertThat(central.bonds().await().get(0).linkKey())
                    .isNotEqualTo(before)
                    .isEqualTo(peripheral.bonds().await().get(0).linkKey());
            assertThat(connection.isBonded()).isTrue();
        }
    }

    @Test
    void withoutBondingNoKeyIsKept() {
        start(options -> options.withBonding(false));
        assertThat(connect().isBonded()).isFalse();
        assertThat(peripheral.bonds().await()).isEmpty();
    }

    @Test
    void aSubscriptionOutlastsTheConnectionAndARestart() {
        start(options -> options);
        Connection first = connect();
        first.client()
                .subscribe(first.client().discover(SERVICE, DATA).await(), value -> {})
                .await();
        disconnect(first);
        peripheralBoard.faults().hardwareError();
        clock.sleep(Duration.ofSeconds(3));
        List<Integer> received = new ArrayList<>();
        connect().client().onValue(value -> received.add(value.u8(0)));
        clock.sleep(Duration.ofMillis(200));
        served.notify(database.characteristic(DATA), new byte[] {7});
        clock.sleep(Duration.ofMillis(200));
        assertThat(received).containsExactly(7);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 5, 20, 50, 100, 200, 400})
    void bothSidesMayConnectAtOnce(int headStartMillis) {
        start(options -> options);
        central.acceptBredr().await();
        Pending<Connection> ours = central.connect(peripheral.address(), BREDR);
        clock.sleep(Duration.ofMillis(headStartMillis));
        Pending<Connection> theirs = peripheral.connect(central.address(), BREDR);
        assertThat(ours.await().client().read(1).await()).isNotEmpty();
        assertThat(theirs.await().client().read(1).await()).isNotEmpty();
        assertThat(peripheral.connections()).hasSize(1);
    }

    @Test
    void enhancedBearersOpenOnBredrToo() {
        start(options -> options);
        Connection connection = connect();
        var bearer = connection.openBearers(2).await().get(1);
        assertThat(connection.client().via(bearer).read(1).await()).isNotEmpty();
    }
}

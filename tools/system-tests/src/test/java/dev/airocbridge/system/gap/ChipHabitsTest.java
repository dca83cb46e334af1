package dev.airocbridge.system.gap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.airocbridge.att.GattException;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.ConnectionParameters;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import dev.airocbridge.testkit.testing.Lab;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole hosts on boards that lose new links, and that report packets in twos or without having sent them. */
class ChipHabitsTest extends Lab {
    private static final Uuid DATA = Uuid.parse("fff1");
    private static final byte[] VALUE = new byte[20];

    private final List<BleHost> hosts = new ArrayList<>();
    private final Board hubBoard = board();
    private final BleHost hub = host(hubBoard);

    private BleHost host(Board board) {
        BleHost host =
                BleHost.open(on(board).withBaud(FAST), HostOptions.defaults().withPacking(false));
        hosts.add(host);
        return host;
    }

    @AfterEach
    void closeHosts() {
        hosts.forEach(BleHost::close);
    }

    /** A peripheral that counts the hub's write commands. */
    private final class Sink {
        final Board board = board();
        final BleHost host = host(board);
        final ValueSender sender;
        int received;

        Sink() {
            Uuid service = Uuid.parse("fff0");
            GattDatabase database = GattDatabase.of(
                    Service.primary(service).add(Characteristic.builder(DATA, Property.WRITE_WITHOUT_RESPONSE)));
            host.serve(database).onWrite(database.characteristic(DATA), (client, value) -> received++);
            host.advertise(Advertising.of("Sink")).await();
            GattClient client = hub.connect(host.address()).await().client();
            sender =
                    client.writeCommands(client.discover(service, DATA).await()).await();
            clock.sleep(Duration.ofSeconds(1));
        }

        Pending<Void> send(int count) {
            for (int i = 0; i < count; i++) {
                assertThat(sender.send(VALUE, Duration.ZERO).isAccepted()).isTrue();
            }
            return sender.flush();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void bothEndsGetTheThirdLinkAfterTwoThatFail(boolean faultAtCentral) {
        Board board = board();
        BleHost peripheral = host(board);
        (faultAtCentral ? hubBoard : board).faults().failNextLinks(2);
        peripheral
                .advertise(
                        Advertising.builder().resume(Advertising.Resume.NEVER).build())
                .await();
        Pending<Connection> accepted = peripheral.accept();
        List<Integer> attempts = new ArrayList<>();

        Connection connection = hub.connect(
                        peripheral.address(), ConnectOptions.defaults().withRetryListener(attempts::add))
                .await();

        assertThat(attempts).containsExactly(2, 3);
        assertThat(connection.updateDataLength(251).await().txOctets()).isEqualTo(251);
        assertThat(accepted.await().updateDataLength(251).await().txOctets()).isEqualTo(251);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPeerThatAlwaysFailsIsReportedWithinTenSeconds(boolean bondedAndPrivate) {
        SecurityOptions plain = SecurityOptions.defaults();
        SecurityOptions security = bondedAndPrivate ? plain.withPrivacy(Duration.ofMinutes(15)) : plain;
        BleHost peripheral = BleHost.open(on(board()), HostOptions.defaults().withSecurity(security));
        hosts.add(peripheral);
        peripheral
                .advertise(
                        Advertising.builder().interval(Duration.ofMillis(200)).build())
                .await();
        Connection first = hub.connect(peripheral.address()).await();
        if (bondedAndPrivate) {
            first.secure(SecurityLevel.ENCRYPTED).await();
        }
        Address identity = first.peerIdentity();
        first.disconnect().await();
        hubBoard.faults().failLinks(1);
        Duration start = now();

        assertThatExceptionOfType(DisconnectedException.class)
                .isThrownBy(hub.connect(identity)::await)
                .withMessageContaining("8 attempts");

        assertThat(now().minus(start)).isLessThan(Duration.ofSeconds(10));
    }

    @ParameterizedTest
    @CsvSource({"640,30", "1000,30", "1280,30", "2000,30", "100,250"})
    void soIsASlowAdvertiserOrOneAtALongInterval(int advertisingMillis, int intervalMillis) {
        BleHost peripheral = host(board());
        peripheral
                .advertise(Advertising.builder()
                        .interval(Duration.ofMillis(advertisingMillis))
                        .build())
                .await();
        hubBoard.faults().failLinks(1);
        ConnectOptions options = ConnectOptions.defaults()
                .withParameters(ConnectionParameters.ofInterval(Duration.ofMillis(intervalMillis)));
        Duration start = now();

        assertThatExceptionOfType(DisconnectedException.class)
                .isThrownBy(hub.connect(peripheral.address(), options)::await)
                .withMessageContaining("failed to establish");

        assertThat(now().minus(start)).isLessThan(Duration.ofSeconds(9));
    }

    @ParameterizedTest
    @CsvSource({"2, 0, 60", "3, 250, 310"})
    void aFlushWaitsForALoneLastCredit(int values, int leastMillis, int mostMillis) {
        Sink sink = new Sink();
        Duration start = now();
        sink.send(values).await();
        assertThat(sink.received).isEqualTo(values);
        assertThat(now().minus(start)).isBetween(Duration.ofMillis(leastMillis), Duration.ofMillis(mostMillis));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void aFlushFailsIfTheChipReportsPacketsThatItNeverSent(int values) {
        Sink sink = new Sink();
        sink.board.setInRange(false);
        assertThatExceptionOfType(GattException.class)
                .isThrownBy(sink.send(values)::await)
                .withMessageContaining("Timeout");
        assertThat(sink.received).isZero();
    }

    @Test
    void aFlushSucceedsIfThePeerHangsUpOnTheLastValue() {
        Sink sink = new Sink();
        Pending<Void> flush = sink.send(3);
        clock.runUntil(() -> sink.received == 3, Duration.ofSeconds(1));
        sink.host.connections().get(0).disconnect().await();
        assertThat(flush).isNotCompletedExceptionally();
        flush.await();
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4, 6, 8})
    void moreLinksThanPairsOfBuffersShareThemEvenlyWithoutWaitingForLoneCredits(int links) {
        List<Sink> sinks = Stream.generate(Sink::new).limit(links).toList();
        sinks.forEach(sink -> sink.send(300));
        clock.sleep(Duration.ofMillis(1000));
        IntSummaryStatistics counts =
                sinks.stream().mapToInt(sink -> sink.received).summaryStatistics();

        assertThat(counts.getMax() - counts.getMin()).as("%s", counts).isLessThanOrEqualTo(6);
        assertThat(counts.getSum())
                .as("six lone credits every 250 ms would carry 24")
                .isGreaterThan(100);
    }

    @Test
    void aSilentPeerLeavesAnotherLinkAPairOfBuffers() {
        Sink silent = new Sink();
        Sink healthy = new Sink();
        silent.board.setInRange(false);
        silent.send(50);
        clock.sleep(Duration.ofMillis(100));
        healthy.send(40).await(Duration.ofMillis(1100));
        assertThat(healthy.received).isEqualTo(40);
    }

    @Test
    void everyLeCallOnAChipWithoutLeSaysSoAndBrEdrStillWorks() {
        BleHost old = host(board(b -> b.defects(Defect.NO_LE)));
        for (Pending<?> result : List.of(
                old.advertise(Advertising.of("Old")),
                old.scan(ScanOptions.defaults(), found -> {}),
                old.find(ScanOptions.defaults(), Duration.ofSeconds(1)),
                old.connect(hub.address()),
                old.connectInBackground(hub.address(), ConnectOptions.defaults()),
                old.addToAcceptList(hub.address()))) {
            assertThatExceptionOfType(ControllerException.class)
                    .isThrownBy(result::await)
                    .withMessageContaining("no Bluetooth LE");
        }
        hub.acceptBredr().await();
        assertThat(old.connect(hub.address(), ConnectOptions.defaults().withTransport(Transport.BR_EDR))
                        .await()
                        .isOpen())
                .isTrue();
    }
}

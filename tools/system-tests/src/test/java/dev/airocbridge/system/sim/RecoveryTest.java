package dev.airocbridge.system.sim;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Direction;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.emulator.Faults;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.ControllerInfo;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A sensor's board fails, and a phone on a sound board looks for it again. */
class RecoveryTest {
    private static final Address WRITTEN_ADDRESS = new Address(0x1122_3344_5566L, Address.Type.PUBLIC);
    private static final int BAUD = 3_000_000;
    private static final int LE_SET_ADVERTISING_ENABLE = 0x200A;
    private static final Duration NOTICE_TIME = Duration.ofSeconds(20);

    private final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);
    private final BleHost phone = BleHost.open(emulator.addBoard().port());
    private final List<ControllerException> faults = new ArrayList<>();
    private final List<ControllerInfo> recoveries = new ArrayList<>();
    private Board board;
    private BleHost sensor;
    private Characteristic notified;

    static Stream<Arguments> mishaps() {
        Consumer<Faults> hardwareError = Faults::hardwareError;
        Consumer<Faults> restart = Faults::restart;
        Consumer<Faults> replug = faults -> faults.unplug(Duration.ofSeconds(3));
        Consumer<Faults> lostBytes = faults -> faults.loseNextBytes(Direction.TO_HOST, 3);
        return Stream.of(
                Arguments.of(TransportKind.H4, hardwareError, Kind.HARDWARE_ERROR),
                Arguments.of(TransportKind.H5, hardwareError, Kind.HARDWARE_ERROR),
                Arguments.of(TransportKind.H4, lostBytes, Kind.FRAMING_LOST),
                Arguments.of(TransportKind.H4, replug, Kind.PORT_LOST),
                Arguments.of(TransportKind.H5, replug, Kind.PORT_LOST),
                // The chip is back at 115200 baud, where it can be neither heard nor reached.
                Arguments.of(TransportKind.H4, restart, Kind.COMMAND_TIMEOUT),
                Arguments.of(TransportKind.H5, restart, Kind.UNACKNOWLEDGED));
    }

    private ControllerOptions onBoard(TransportKind transport) {
        board = emulator.addBoard(BoardOptions.builder().transport(transport).build());
        return ControllerOptions.of(board.port())
                .withTransport(transport)
                .withFirmware(Equipment.PATCH)
                .withRecovery(true);
    }

    private void start(ControllerOptions options) {
        sensor = BleHost.open(options);
        sensor.controller().onFault(faults::add);
        sensor.controller().onRecovery(recoveries::add);
        notified = sensor.serve(Schema.database()).database().characteristic(Schema.NOTIFIED);
        sensor.advertise(Advertising.of("sensor")).await();
    }

    @AfterEach
    void close() {
        sensor.close();
        phone.close();
        emulator.close();
    }

    /** Finds the sensor by its advertising, reads from its database, and has one notification sent. */
    private Connection visit() {
        ScanResult seen =
                phone.find(ScanOptions.defaults(), Duration.ofSeconds(5)).await();
        assertEquals(Optional.of("sensor"), seen.name());
        GattClient client = phone.connect(seen.address()).await().client();
        assertArrayEquals(
                Schema.TEXT,
                client.read(client.discover(Schema.SERVICE, Schema.READ).await())
                        .await());
        List<Integer> heard = new ArrayList<>();
        client.subscribe(client.discover(Schema.SERVICE, Schema.NOTIFIED).await(), value -> heard.add(value.u8(0)))
                .await();
        Connection link = sensor.accept().await();
        link.server().notify(notified, new byte[] {42}).check();
        clock.sleep(Duration.ofMillis(500));
        assertEquals(List.of(42), heard);
        return link;
    }

    private void strikeMidStream(Consumer<Faults> mishap, Kind kind) {
        Connection link = visit();
        ValueSender sender = link.server().notifications(notified);
        for (int i = 0; i < 2000; i++) {
            sender.trySend(new byte[20]).check();
        }
        Pending<Void> flush = sender.flush();
        clock.sleep(Duration.ofMillis(100));
        mishap.accept(board.faults());
        clock.sleep(NOTICE_TIME);

        assertEquals(kind, faults.get(faults.size() - 1).kind());
        assertTrue(flush.isCompletedExceptionally());
        assertEquals(SendResult.CLOSED, sender.trySend(new byte[1]));
        assertSame(
                faults.get(faults.size() - 1),
                link.closed().await(Duration.ZERO).cause());
    }

    @ParameterizedTest
    @MethodSource("mishaps")
    void patchBaudAddressDatabaseAndAdvertisingComeBackEachTime(
            TransportKind transport, Consumer<Faults> mishap, Kind kind) {
        start(onBoard(transport).withBaud(BAUD).withAddress(WRITTEN_ADDRESS));
        for (int round = 1; round <= 3; round++) {
            strikeMidStream(mishap, kind);

            assertEquals(List.of(round, round), List.of(faults.size(), recoveries.size()));
            assertEquals(
                    List.of(true, BAUD, WRITTEN_ADDRESS), List.of(board.isPatched(), board.baud(), board.address()));
        }
        visit();
        assertEquals(3, sensor.controller().metric(HciMetric.RECOVERIES));
    }

    @ParameterizedTest
    @MethodSource("mishaps")
    void withoutRecoveryTheFaultIsReportedAndEndsTheHost(TransportKind transport, Consumer<Faults> mishap, Kind kind) {
        start(onBoard(transport).withBaud(BAUD).withRecovery(false));
        strikeMidStream(mishap, kind);

        assertEquals(1, faults.size());
        assertEquals(List.of(), recoveries);
        for (Pending<?> result : List.of(sensor.closed(), sensor.accept(), sensor.advertise(Advertising.of("again")))) {
            assertSame(faults.get(0), assertThrows(ControllerException.class, result::await));
        }
    }

    @Test
    void anH5PeerResetIsKnownAtOnceByItsSync() {
        start(onBoard(TransportKind.H5));
        board.faults().restart();

        assertTrue(clock.runUntil(() -> !faults.isEmpty(), Duration.ofMillis(100)));
        assertEquals(Kind.RESET, faults.get(0).kind());
        assertTrue(clock.runUntil(() -> !recoveries.isEmpty(), NOTICE_TIME));
        assertTrue(board.isPatched());
        visit();
    }

    /** Such a chip goes on answering commands, but has lost its patch and no longer advertises. */
    @ParameterizedTest
    @CsvSource({"true, false", "true, true", "false, false"})
    void anIdleChipThatRestartsAtTheSameBaudRateIsNoticed(boolean recovery, boolean polled) {
        start(onBoard(TransportKind.H4).withRecovery(recovery));
        board.faults().restart();
        for (int second = 0; second < NOTICE_TIME.toSeconds(); second++) {
            clock.sleep(Duration.ofSeconds(1));
            if (polled) {
                sensor.controller().send(Command.of(Opcode.READ_BD_ADDR));
            }
        }

        assertEquals(
                List.of(Kind.RESET),
                faults.stream().map(ControllerException::kind).toList());
        assertEquals(recovery, board.isPatched());
    }

    @Test
    void aChipThatRestartedUnnoticedIsGivenNoNewLinkUnderAnOldHandle() {
        start(onBoard(TransportKind.H4));
        Connection old = visit();
        try (BleHost stranger = BleHost.open(emulator.addBoard().port())) {
            stranger.advertise(Advertising.of("stranger")).await();
            board.faults().restart();
            clock.sleep(Duration.ofMillis(100));
            sensor.connect(stranger.address());
            clock.sleep(Duration.ofMillis(500));

            assertEquals(SendResult.CLOSED, old.server().notify(notified, new byte[] {42}));
            assertEquals(List.of(), stranger.connections());
        }
    }

    /** The chip wakes at each point of the search, of which the last part looks for it on H5. */
    @Test
    void recoveryNeverDrawsAnUnpatchedChipIntoH5() {
        start(onBoard(TransportKind.H5).withBaud(BAUD));
        for (int millis = 0; millis < 8000; millis += 400) {
            board.faults().replug();
            board.faults().stall(Duration.ofMillis(millis));
            clock.sleep(NOTICE_TIME);
            assertEquals(faults.size(), recoveries.size(), "after a stall of " + millis + " ms");
            assertTrue(board.isPatched());
        }
    }

    @Test
    void recoveryWaitsAsLongAsTheBoardIsAway() {
        start(onBoard(TransportKind.H4).withBaud(BAUD));
        board.faults().unplug();
        clock.sleep(Duration.ofHours(1));
        assertEquals(List.of(), recoveries);

        board.faults().replug();
        assertTrue(clock.runUntil(() -> !recoveries.isEmpty(), Duration.ofSeconds(5)));
        assertEquals(1, faults.size());
        visit();
    }

    @Test
    void aHostThatIsClosedWhileItsBoardIsAwayLeavesThePortAlone() {
        start(onBoard(TransportKind.H4));
        board.faults().unplug(Duration.ofSeconds(3));
        clock.sleep(Duration.ofSeconds(1));
        sensor.close();
        int commands = board.commands().size();
        clock.sleep(NOTICE_TIME);

        assertEquals(commands, board.commands().size());
        BleHost.open(board.port()).close();
    }

    @Test
    void aCommandThatTakesEffectAfterItsDeadlineIsAFault() {
        start(onBoard(TransportKind.H4));
        sensor.stopAdvertising().await();
        board.faults().command(LE_SET_ADVERTISING_ENABLE).times(1).delay(Duration.ofSeconds(4));
        assertThrows(ControllerException.class, sensor.advertise(Advertising.of("sensor"))::await);
        clock.sleep(NOTICE_TIME);

        assertEquals(
                List.of(Kind.STALLED),
                faults.stream().map(ControllerException::kind).toList());
        assertThrows(DeadlineException.class, phone.find(ScanOptions.defaults(), Duration.ofSeconds(2))::await);
    }

    /** Closing the emulator fails if data for the old link follows the Reset. */
    @Test
    void resetUnderAStreamStopsItsData() {
        start(onBoard(TransportKind.H4));
        strikeMidStream(faults -> sensor.controller().send(Command.of(Opcode.RESET)), Kind.RESET);
        visit();
    }
}

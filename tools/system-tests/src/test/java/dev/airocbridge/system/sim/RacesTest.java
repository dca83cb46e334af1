package dev.airocbridge.system.sim;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Direction;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.gap.Role;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.controller.internal.ManagedController;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.time.internal.Simulation;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Faults that the simulation found, each reduced to its cause. */
class RacesTest {
    private static final int READ = Schema.handle(Schema.READ);
    private static final Duration SOON = Duration.ofSeconds(10);

    private final VirtualClock clock = VirtualClock.create();
    private final Emulator emulator = Emulator.on(clock);
    private final List<BleHost> hosts = new ArrayList<>();

    private BleHost open(BoardOptions.Builder board, H5Settings h5) {
        Port port = emulator.addBoard(board.transport(TransportKind.H5).build()).port();
        BleHost host = BleHost.open(
                ControllerOptions.of(port).withTransport(TransportKind.H5).withH5(h5));
        host.serve(Schema.database());
        host.advertise(Node.advertising("node")).await();
        host.acceptBredr().await();
        hosts.add(host);
        return host;
    }

    private BleHost open() {
        return open(BoardOptions.builder(), new H5Settings(7, true, true));
    }

    private static HciEngine engine(BleHost host) {
        return ((ManagedController) host.controller()).engine();
    }

    @AfterEach
    void close() {
        hosts.forEach(BleHost::close);
        emulator.close();
    }

    @Test
    void aRequestOnANewBearerDoesNotPassTheResponseThatOpensIt() {
        BleHost acceptor = open(BoardOptions.builder().aclCount(1), new H5Settings(7, true, false));
        Connection near = open().connect(acceptor.address()).await();
        Connection far = acceptor.accept().await();
        List<Pending<byte[]>> reads = new ArrayList<>();
        far.onBearer(bearer -> reads.add(far.client().via(bearer).read(READ)));
        for (int i = 0; i < 6; i++) {
            far.client().rediscover(); // keeps the one buffer busy, so that frames wait side by side
            near.openBearers(2).await();
        }

        assertEquals(12, reads.size());
        reads.forEach(read -> assertArrayEquals(Schema.TEXT, read.await(SOON)));
    }

    @Test
    void reconfiguringABearerThatHasJustClosedIsNoMistakeOfTheCaller() {
        Connection link = open().connect(open().address()).await();
        List<AttBearer> bearers = link.openBearers(1).await();
        bearers.get(0).close();

        assertThrows(BluetoothException.class, link.reconfigureBearers(bearers, 517, 519)::await);
    }

    @Test
    void noiseThatTheChipTakesForXoffDoesNotStopTheLink() throws IOException {
        BleHost host = open();
        clock.sleep(Duration.ofMillis(100));
        engine(host).channel().write(new byte[] {0x13}, 1);

        assertTrue(
                host.controller().send(Command.of(Opcode.READ_BD_ADDR)).await().isSuccess());
    }

    @Test
    void aChipWhoseSleepMessageWasLostIsWoken() {
        BleHost host =
                open(BoardOptions.builder().h5SleepAfter(Duration.ofMillis(200)), new H5Settings(7, true, false));
        clock.sleep(Duration.ofMillis(100));
        emulator.boards().get(0).faults().loseNextBytes(Direction.TO_HOST, 2);
        clock.sleep(Duration.ofMillis(500));

        assertTrue(
                host.controller().send(Command.of(Opcode.READ_BD_ADDR)).await().isSuccess());
    }

    @Test
    void noDataLeavesWhileTheEndOfItsLinkMayLieUnread() {
        BleHost slow = open();
        Connection flooding = open().connect(slow.address()).await();
        Connection link = slow.accept().await();
        int written = Schema.handle(Schema.WRITTEN);
        ValueSender flood = flooding.client().writeCommands(written).await();
        ValueSender sender = link.client().writeCommands(written).await();
        ((Simulation) clock).occupy(engine(slow).loop(), SOON);
        for (int i = 0; i < 700; i++) {
            flood.trySend(new byte[1]).check();
        }
        assertTrue(clock.runUntil(() -> slow.controller().metric(HciMetric.READER_HOLDS) > 0, SOON));
        sender.trySend(new byte[1]).check();
        clock.sleep(Duration.ofMillis(100));
        assertEquals(0, slow.metric(AttMetric.WRITE_COMMANDS_SENT));

        sender.flush().await(SOON.multipliedBy(2));
    }

    @Test
    void noCommandNamesALinkWhoseEndHasBeenRead() {
        BleHost slow = open();
        Connection far = open().connect(slow.address()).await();
        Connection link = slow.accept().await();
        ((Simulation) clock).occupy(engine(slow).loop(), Duration.ofSeconds(4));
        ValueSender backlog =
                far.client().writeCommands(Schema.handle(Schema.WRITTEN)).await();
        for (int i = 0; i < 200; i++) { // more than one batch, so that tasks run before the end is handled
            backlog.trySend(new byte[1]).check();
        }
        backlog.flush().await();
        far.disconnect().await();
        Pending<Integer> rssi = link.readRssi();

        assertThrows(DisconnectedException.class, rssi::await);
    }

    @Test
    void aCommandIsDroppedIfItsLinkEndsWhileItWaits() {
        BleHost host = open();
        Connection far = open().connect(host.address()).await();
        Connection link = host.accept().await();
        Board board = emulator.boards().get(0);
        board.faults().command(Opcode.READ_BD_ADDR.code()).times(1).delay(Duration.ofSeconds(1));
        host.controller().send(Command.of(Opcode.READ_BD_ADDR));
        Pending<Integer> rssi = link.readRssi();
        far.disconnect();

        assertThrows(DisconnectedException.class, rssi::await);
        assertFalse(board.commands().contains(Opcode.READ_RSSI.code()));
    }

    @Test
    void aReplyThatWaitsBehindDataOnASlowLineIsNotOverdue() {
        BleHost slow = open(BoardOptions.builder().usbLatency(Duration.ofMillis(16)), new H5Settings(1, true, false));
        Connection link = open().connect(slow.address()).await();
        ValueSender sender =
                link.client().writeCommands(Schema.handle(Schema.WRITTEN)).await();
        for (int i = 0; i < 1000; i++) {
            sender.trySend(new byte[1]).check();
        }
        clock.sleep(Duration.ofSeconds(5));
        long start = clock.nanoTime();

        assertTrue(
                slow.controller().send(Command.of(Opcode.READ_BD_ADDR)).await().isSuccess());
        assertTrue(clock.nanoTime() - start > 2e9, "the reply was not held up");
    }

    @Test
    void aPageThatSucceedsLongAfterItWasGivenUpLeavesNoLink() {
        BleHost caller = open();
        BleHost peer = open();
        Board board = emulator.boards().get(0);
        ConnectOptions bredr = ConnectOptions.defaults().withTransport(Transport.BR_EDR);
        Pending<Connection> attempt = caller.connect(peer.address(), bredr.withTimeout(Duration.ofMillis(200)));
        ((Simulation) clock).occupy(engine(peer).loop(), Duration.ofMillis(150));
        clock.sleep(Duration.ofMillis(100));
        board.faults().stall(Duration.ofSeconds(5));
        clock.sleep(SOON);

        assertThrows(DeadlineException.class, attempt::await);
        assertEquals(0, board.linkCount());
    }

    /** The late reply to the first Create Connection looks like the reply to the second. */
    @Test
    void aPageWhoseCommandWentUnansweredLeavesNoLink() {
        BleHost caller = open();
        List<BleHost> peers = List.of(open(), open());
        Board board = emulator.boards().get(0);
        ConnectOptions bredr =
                ConnectOptions.defaults().withTransport(Transport.BR_EDR).withTimeout(Duration.ofMillis(2500));
        board.faults().stall(Duration.ofSeconds(3));
        List<Pending<Connection>> attempts = peers.stream()
                .map(peer -> caller.connect(peer.address(), bredr))
                .toList();
        clock.sleep(SOON.multipliedBy(3));

        assertTrue(attempts.stream().allMatch(Pending::isCompletedExceptionally));
        assertEquals(0, board.linkCount());
    }

    @Test
    void aPageThatCrossesOursBehindASlowCallbackMakesUsThePeripheral() {
        BleHost first = open();
        BleHost second = open();
        ConnectOptions bredr = ConnectOptions.defaults().withTransport(Transport.BR_EDR);
        first.controller().send(Command.of(Opcode.READ_BD_ADDR)).await();
        Pending<Connection> theirs = first.connect(second.address(), bredr);
        ((Simulation) clock).occupy(engine(second).loop(), Duration.ofSeconds(2));
        Pending<Connection> ours = second.connect(first.address(), bredr);

        assertEquals(
                List.of(Role.CENTRAL, Role.PERIPHERAL),
                List.of(theirs.await(SOON).role(), ours.await(SOON).role()));
    }
}

package dev.airocbridge.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Phy;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the stream asks of a link, and when. It runs the virtual clock, so the central is made of callbacks. */
class TputStreamTest {
    private static final int VALUES = 200;

    private final Emulator emulator = Emulator.on(VirtualClock.create());
    private final Board board = emulator.addBoard();
    private final BleHost host = BleHost.open(ControllerOptions.of(board.port()));
    private final BleHost central =
            BleHost.open(ControllerOptions.of(emulator.addBoard().port()));
    private final List<String> log = new ArrayList<>();
    private Connection connection;
    private int received;

    @AfterEach
    void close() {
        try (emulator;
                host) {
            central.close();
        }
    }

    /** Runs until the central, which takes some values on each link and then leaves, has had so many links. */
    private void stream(StreamLink link, int links, Consumer<Connection> beforeSubscribing) {
        Consumer<String> onLine = line -> {
            log.add(line);
            if (log.stream().filter(each -> each.startsWith("disconnected")).count() == links) {
                throw new CancellationException();
            }
            if (line.startsWith("advertising") || line.startsWith("disconnected")) {
                central.connect(host.address()).thenAccept(made -> subscribe(made, beforeSubscribing));
            }
        };
        assertThatThrownBy(() -> TputStream.run(host, TputService.NAME, 20, link, onLine))
                .isInstanceOf(CancellationException.class);
    }

    private void subscribe(Connection made, Consumer<Connection> beforeSubscribing) {
        connection = made;
        received = 0;
        made.client().discover(TputService.SERVICE, TputService.NOTIFY).thenAccept(source -> {
            beforeSubscribing.accept(made);
            made.client().subscribe(source, value -> {
                if (++received == VALUES) {
                    made.disconnect();
                }
            });
        });
    }

    private long sent(Opcode opcode) {
        return board.commands().stream().filter(each -> each == opcode.code()).count();
    }

    @Test
    void thePhyIsAskedForOnlyOnceTheCentralHasSubscribed() {
        List<Long> early = new ArrayList<>();
        stream(StreamLink.DEFAULT, 1, made -> early.add(sent(Opcode.LE_SET_PHY)));
        assertThat(early).containsExactly(0L);
        assertThat(connection.phy().rx()).isEqualTo(Phy.LE_2M);
        assertThat(connection.dataLength().rxOctets()).isEqualTo(251);
    }

    @Test
    void aCentralThatAskedFor1MStaysOnIt() {
        stream(StreamLink.DEFAULT, 1, made -> made.updatePhy(Phy.LE_1M));
        assertThat(sent(Opcode.LE_SET_PHY)).isPositive();
        assertThat(connection.phy().rx()).isEqualTo(Phy.LE_1M);
    }

    @Test
    void theUserChoosesOrLeavesTheLinkAlone() {
        stream(new StreamLink(Optional.empty(), Optional.empty(), OptionalInt.of(100)), 1, made -> {});
        assertThat(sent(Opcode.LE_SET_PHY)).isZero();
        assertThat(connection.dataLength().rxOctets()).isEqualTo(100);

        log.clear();
        long asked = sent(Opcode.LE_SET_DATA_LENGTH);
        stream(new StreamLink(Optional.of(Phy.LE_2M), Optional.empty(), OptionalInt.empty()), 1, made -> {});
        assertThat(sent(Opcode.LE_SET_DATA_LENGTH)).isEqualTo(asked);
    }

    @ParameterizedTest
    @ValueSource(strings = {"2A", "23"})
    void aCentralThatDropsTheLinkOverThePhyIsNotAskedAgain(String reason) {
        stream(StreamLink.DEFAULT, 2, made -> made.onPhyChange(phy -> drop(made, reason)));
        assertThat(log).anyMatch(line -> line.startsWith("warning:") && line.contains("--phy keep"));
        assertThat(sent(Opcode.LE_SET_PHY)).isOne();
        assertThat(received).isGreaterThanOrEqualTo(VALUES);
    }

    @Test
    void aCentralThatDropsTheLinkOverTheDataLengthIsNotAskedAgain() {
        List<Long> onFirstLink = new ArrayList<>(); // more than one, since a new link's chip is busy at first
        stream(StreamLink.DEFAULT, 2, made -> {
            if (log.stream().noneMatch(line -> line.startsWith("disconnected"))) {
                onFirstLink.add(sent(Opcode.LE_SET_DATA_LENGTH));
                drop(made, "2A");
            }
        });
        assertThat(log).anyMatch(line -> line.contains("--data-length keep"));
        assertThat(sent(Opcode.LE_SET_DATA_LENGTH)).isPositive().isEqualTo(onFirstLink.get(0));
        assertThat(received).isGreaterThanOrEqualTo(VALUES);
    }

    @Test
    void aRefusedDataLengthIsNotPassedOverInSilence() {
        board.faults().command(Opcode.LE_SET_DATA_LENGTH).refuse(0x1A);
        stream(StreamLink.DEFAULT, 1, made -> {});
        assertThat(log).anyMatch(line -> line.startsWith("warning: the data length") && line.contains("0x1A"));
    }

    @Test
    void aCentralThatMerelyLeavesIsAskedAgain() {
        stream(StreamLink.DEFAULT, 2, made -> {});
        assertThat(sent(Opcode.LE_SET_PHY)).isEqualTo(2);
    }

    /** No host can send such a reason, so the stream's board reports it just before the central's own disconnect. */
    private void drop(Connection made, String reason) {
        board.faults().inject(Bytes.parseHex("04 05 04 00 40 00 " + reason));
        made.disconnect();
    }
}

package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FaultsTest extends Rig {
    private static final String RESET_DONE = "04 0E 04 01 03 0C 00";

    private final RawHost host = host();
    private final Faults faults = host.board.faults();

    private static String reset(RawHost host) {
        host.framed = false;
        host.send(0x0C03, "");
        return Bytes.hex(host.listen(Duration.ofMillis(20)));
    }

    @Test
    void aCommandFaultSparesThenStrikesThenEnds() {
        faults.command(0x1009).after(1).times(2).refuse(0x0C);
        List<String> statuses = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            statuses.add(host.command(0x1009, "").substring(0, 2));
        }
        assertThat(statuses).containsExactly("00", "0C", "0C", "00");
    }

    @Test
    void aCommandFaultStrikesItsShare() {
        faults.command(0x1009).share(0.25).refuse(0x0C);
        assertThat(IntStream.range(0, 400)
                        .filter(i -> host.command(0x1009, "").startsWith("0C"))
                        .count())
                .isBetween(70L, 130L);
    }

    @Test
    void eachEffectOnACommand() {
        faults.command(0x0C03).times(1).ignore();
        faults.command(0x0C03).times(1).truncateReply(1);
        faults.command(0x0C03).times(1).reply(3, new byte[] {9});
        faults.command(0x0C03).times(1).hardwareError();
        faults.command(0x0C03).delay(Duration.ofMillis(30));
        assertThat(reset(host)).isEmpty();
        assertThat(reset(host)).isEqualTo("04");
        assertThat(reset(host)).isEqualTo("04 0E 05 01 03 0C 03 09");
        assertThat(reset(host)).isEqualTo("04 10 01 00 04 FF 08 1B 04 01 00 00 79 01 00");
        assertThat(reset(host)).isEmpty();
        faults.clear();
        assertThat(reset(host)).isEqualTo(RESET_DONE + " " + RESET_DONE);
    }

    @Test
    void bytesAreLostChangedAndAdded() {
        faults.loseNextBytes(Direction.TO_HOST, 1);
        assertThat(reset(host)).isEqualTo("04 0E 04 03 0C 00");
        faults.strayBytes(Direction.TO_HOST, 1);
        assertThat(reset(host)).matches("(00|31|34) " + RESET_DONE);
        faults.clear();
        faults.changeBytes(Direction.TO_HOST, 1);
        assertThat(reset(host)).hasSameSizeAs(RESET_DONE).doesNotStartWith("04");
        faults.loseBytes(Direction.TO_CHIP, 1);
        assertThat(reset(host)).isEmpty();
    }

    @Test
    void theSeedDecidesTheDamage() {
        assertThat(damaged(1)).isEqualTo(damaged(1)).isNotEqualTo(damaged(2));
    }

    private static String damaged(long seed) {
        VirtualClock clock = VirtualClock.create();
        try (Emulator emulator = Emulator.on(clock)) {
            RawHost host = new RawHost(
                    clock, emulator.addBoard(BoardOptions.builder().seed(seed).build()));
            host.board.faults().changeBytes(Direction.TO_HOST, 0.5);
            return reset(host) + reset(host);
        }
    }

    @Test
    void aStallLosesNothingWithFlowControl() {
        faults.stall(Duration.ofMillis(30));
        assertThat(reset(host)).isEmpty();
        assertThat(host.channel.isHeldOff()).isTrue();
        assertThat(Bytes.hex(host.listen(Duration.ofMillis(20)))).isEqualTo(RESET_DONE);
    }

    @Test
    void aRestartLosesTheRateAndTheLinks() {
        RawHost peer = host();
        connect(host, peer, 40);
        faults.restart();
        peer.expect("04 05 04 00 40 00 08");
        assertThat(reset(host)).isEmpty();
        assertThat(reset(host.at(115_200))).isEqualTo(RESET_DONE);
    }

    @Test
    void anUnpluggedBoardIsMissingUntilItComesBack() {
        faults.unplug(Duration.ofSeconds(1));
        host.expect("lost");
        assertThatThrownBy(() -> new RawHost(clock, host.board)).hasMessageContaining("unplugged");
        sleep(1000);
        assertThat(reset(new RawHost(clock, host.board))).isEqualTo(RESET_DONE);
    }

    @Test
    void randomFaultsKeepTheirMeanDistance() {
        faults.atRandom(Duration.ofMillis(100), faults::hardwareError);
        sleep(40_000);
        assertThat(host.inbox).filteredOn("04 10 01 00"::equals).hasSizeBetween(340, 460);
    }

    @Test
    void radioErrorsSlowALinkAndLoseNothing() {
        RawHost peer = host();
        connect(host, peer, 40);
        Stream stream = new Stream(host, 0x40, peer, 27, 6);
        sleep(1000);
        int clean = stream.received;
        peer.board.faults().packetErrors(0.5);
        sleep(1000);
        assertThat(stream.received - clean).isBetween(clean * 4 / 10, clean * 6 / 10);
    }

    @Test
    void dataCanBeChangedAndCreditsKept() {
        RawHost peer = host();
        connect(host, peer, 40);
        peer.board.faults().corruptData(1);
        faults.loseCredits(1);
        host.write("02 40 00 02 00 AA AA");
        peer.expect("02 40 20 02 00 AA BA");
        host.expectSilence();
    }

    @Test
    void defectsOfTheVendorCommands() {
        RawHost bad = open(BoardOptions.builder()
                .defects(
                        Defect.IGNORES_ADDRESS,
                        Defect.IGNORES_BAUD_CHANGE,
                        Defect.STUCK_RAM_BIT,
                        Defect.IGNORES_PATCH,
                        Defect.OVERSTATES_BUFFERS));
        bad.ok(0xFC01, "01 02 03 04 05 06");
        bad.ok(0xFC18, "00 00 C0 C6 2D 00");
        assertThat(bad.ok(0x1009, "")).isEqualTo("02 00 E0 50 A0 00");
        assertThat(bad.ok(0x2002, "")).isEqualTo("FB 00 0C");
        bad.ok(0xFC4C, "00 00 21 00 10 10");
        assertThat(bad.ok(0xFC4D, "00 00 21 00 02")).isEqualTo("11 10");
        bad.ok(0xFC4E, "FF FF FF FF");
        assertThat(bad.board.isPatched()).isFalse();
    }

    @Test
    void valuesOutOfRangeAreNamed() {
        assertThatThrownBy(() -> faults.loseFrames(Double.NaN)).hasMessage("a share must be from 0 to 1, not NaN");
        assertThatThrownBy(() -> faults.stall(Duration.ofMillis(-1))).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> faults.xoff(Duration.ZERO)).hasMessageContaining("H5");
    }
}

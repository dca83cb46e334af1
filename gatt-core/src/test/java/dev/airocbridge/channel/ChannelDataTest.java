package dev.airocbridge.channel;

import static dev.airocbridge.att.AttRig.SIGNALLING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.att.Claim;
import dev.airocbridge.att.Heard;
import dev.airocbridge.att.SendResult;
import dev.airocbridge.att.internal.SendGate;
import dev.airocbridge.gap.DisconnectedException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Frames and credits, Core Vol 3, Part A, 3.4 and 10.1. */
class ChannelDataTest extends ChannelTestBase {
    private static final Duration SECOND = Duration.ofSeconds(1);

    private final byte[] buffer = new byte[65_535];

    /** The credits that we granted on our first channel since the last call. */
    private int granted() {
        return rig.sent(SIGNALLING).stream()
                .map(Bytes::parseHex)
                .mapToInt(command -> {
                    assertThat(Bytes.hex(command)).matches("16 .. 04 00 40 00 .. ..");
                    return Bytes.u16(command, 6);
                })
                .sum();
    }

    private String read(L2capChannel channel) {
        return Bytes.hex(buffer, 0, channel.receive(buffer, Duration.ZERO));
    }

    @Test
    void sdusAreCutToTheMpsAndWaitForCreditsWhichIsTimed() {
        L2capChannel channel = accept();
        channel.trySend(new byte[45]).check();
        channel.trySend(new byte[0]).check();
        Pending<Void> flushed = channel.flush();
        assertThat(channel.trySend(new byte[101])).isEqualTo(SendResult.TOO_LONG);
        assertThat(rig.sent(0x50)).containsExactly("2D 00" + " 00".repeat(21), "00" + " 00".repeat(22));

        long before = channel.metric(ChannelMetric.NO_CREDIT_TIME);
        rig.advance(SECOND);
        assertThat(host.metric(ChannelMetric.NO_CREDIT_TIME) - before).isEqualTo(SECOND.toNanos());
        assertThat(flushed).isNotDone();
        signal(command(0x16, 0x50, 2));
        assertThat(rig.sent(0x50)).containsExactly("00", "00 00");
        flushed.await(SECOND);

        long stalled = channel.metric(ChannelMetric.NO_CREDIT_TIME);
        rig.advance(SECOND); // no credits, but nothing to send either
        assertThat(channel.sendCredits()).isZero();
        channel.close();
        channel.closed().await();
        assertThat(host.metric(ChannelMetric.NO_CREDIT_TIME)).isEqualTo(stalled);
        assertThat(host.metric(ChannelMetric.STALLS)).isEqualTo(1);
        assertThat(host.metric(ChannelMetric.SDUS_SENT)).isEqualTo(2);
        assertThat(host.metric(ChannelMetric.BYTES_SENT)).isEqualTo(45);
    }

    @Test
    void theLongestSduLeavesInFramesThatFillTheFourBuffersTenTimesEvenIfTheMpsIsTheLargest() {
        L2capChannel channel = accept(OPTIONS, 65_535, 65_533, 7);
        new Random(1).nextBytes(buffer);
        channel.trySend(buffer).check();
        List<String> frames = rig.sent(0x50);
        assertThat(String.join(" ", frames)).isEqualTo("FF FF " + Bytes.hex(buffer));
        assertThat(frames.subList(0, 6)).allMatch(frame -> Bytes.parseHex(frame).length == 10 * 4 * 251 - 4);
    }

    @Test
    void shortAttPdusWaitForOneFrameHoweverManyChannelsStream() {
        host.listen(0x80, OPTIONS, accepted::add);
        signal(command(0x17, 0x80, 1000, 247, 100, 0x50, 0x51, 0x52));
        accepted.forEach(channel -> channel.trySend(new byte[1000]).check());
        rig.port.settle(); // the controller's four buffers are full
        rig.destinations.clear();
        rig.bearers.primary().request(Bytes.parseHex("0A 2A 00"));
        rig.receive("02 17 00");
        assertThat(rig.sent()).containsExactly("03 05 02", "0A 2A 00");
        assertThat(rig.destinations).startsWith(0x50, 0x51, 0x52, 0x50, 4, 4, 0x51, 0x52);
    }

    @Test
    void notificationsAndChannelsShareTheLink() {
        L2capChannel channel = accept(OPTIONS, 100, 23, 100);
        for (int i = 0; i < 10; i++) {
            channel.trySend(new byte[21]).check();
            rig.bearers.notifications(3, SendGate.OPEN).trySend(new byte[20]).check();
        }
        rig.destinations.clear();
        rig.sent();
        assertThat(rig.destinations).hasSize(20).startsWith(0x50, 4, 0x50, 4).endsWith(0x50, 4, 0x50, 4);
    }

    @Test
    void claimsLeaveInOrderAndAnAbandonedOneDoesNot() {
        L2capChannel channel = accept();
        Claim first = Claim.create();
        Claim second = Claim.create();
        channel.tryClaim(2, first).check();
        channel.tryClaim(50, second).check();
        channel.trySend(new byte[] {3}).check();
        second.close();
        assertThat(rig.sent(0x50)).isEmpty();
        first.put16(0, 0x0201).commit();
        assertThat(rig.sent(0x50)).containsExactly("02 00 01 02", "01 00 03");
    }

    @Test
    void aFullQueueIsAResultAndTakesAnSduLongerThanItself() {
        L2capChannel channel = accept(OPTIONS, 65_535, 1000, 0);
        List<Boolean> heard = new ArrayList<>();
        channel.onCongestion(heard::add);
        channel.trySend(new byte[QUEUE_BYTES - 24]).check();
        channel.trySend(new byte[65_535]).check();
        assertThat(channel.trySend(new byte[1])).isEqualTo(SendResult.CONGESTED);
        long start = rig.clock.nanoTime();
        assertThat(channel.send(new byte[1], SECOND)).isEqualTo(SendResult.CONGESTED);
        assertThat(rig.clock.nanoTime() - start).isEqualTo(SECOND.toNanos());
        assertThat(rig.ask("0A 03 00")).as("ATT goes on").hasSize(1);

        signal(command(0x16, 0x50, 1000));
        assertThat(rig.sent(0x50)).hasSize(5 + 66);
        assertThat(heard).containsExactly(true, false);
        assertThat(channel.metric(ChannelMetric.CONGESTIONS)).isEqualTo(1);
    }

    @Test
    void aSlowReaderWithholdsItsOwnCreditsOnly() {
        L2capChannel slow = accept();
        signal(command(0x14, 0x80, 0x51, 100, 64, 2));
        List<String> quick = new ArrayList<>();
        accepted.get(1).onSdu(sdu -> quick.add(sdu.toString()));
        List<String> notified = Heard.on(rig);
        for (int i = 0; i < 8; i++) {
            rig.receive(0x40, "01 00 0" + i);
        }
        rig.receive(0x41, "01 00 AA");
        rig.receive(0x41, "00 00");
        rig.receive("1B 03 00 BB");
        assertThat(signalled()).isEqualTo("16 01 04 00 41 00 02 00");
        assertThat(quick).containsExactly("AA", "");
        assertThat(notified).containsExactly("3: BB");
        assertThat(slow.receiveCredits()).isZero();
        assertThat(slow.metric(ChannelMetric.PEER_STALLS)).isEqualTo(1);

        assertThat(read(slow)).isEqualTo("00");
        assertThat(granted()).isZero();
        assertThat(read(slow)).isEqualTo("01");
        assertThat(granted()).isEqualTo(2);
    }

    @Test
    void aListenerStartsWithWhatWaitsAndCanPause() {
        L2capChannel channel = accept();
        List<String> heard = new ArrayList<>();
        rig.receive(0x40, "01 00 01");
        Registration listening = channel.onSdu(sdu -> heard.add(sdu.toString()));
        assertThatIllegalStateException().isThrownBy(() -> channel.onSdu(sdu -> {}));
        assertThatIllegalStateException().isThrownBy(() -> read(channel));
        rig.receive(0x40, "01 00 02");
        listening.close();
        rig.receive(0x40, "01 00 03");
        assertThat(heard).containsExactly("01", "02");
        channel.onSdu(sdu -> {
            heard.add(sdu.toString());
            throw new IllegalStateException("a mistake of the application's");
        });
        rig.receive(0x40, "01 00 04");
        rig.receive(0x40, "01 00 05");
        assertThat(heard).containsExactly("01", "02", "03", "04", "05");
        assertThat(granted()).isEqualTo(5);
    }

    @Test
    void whatCameBeforeTheCloseCanStillBeRead() {
        L2capChannel channel = accept(OPTIONS, 100, 64, 0);
        assertThat(channel.receive(buffer, SECOND)).isEqualTo(L2capChannel.TIMED_OUT);
        channel.trySend(new byte[1]).check();
        Pending<Void> flushed = channel.flush();
        rig.receive(0x40, "02 00 01 02");
        assertThat(signal(command(0x06, 0x40, 0x50))).isEqualTo(command(0x07, 0x40, 0x50));

        assertThatThrownBy(flushed::await).isInstanceOf(ChannelException.class).hasMessageContaining("peer closed it");
        assertThat(channel.trySend(new byte[1])).isEqualTo(SendResult.CLOSED);
        assertThat(host.metric(ChannelMetric.SDUS_DISCARDED)).isEqualTo(1);
        assertThatIllegalArgumentException().isThrownBy(() -> channel.receive(new byte[1], SECOND));
        assertThat(read(channel)).isEqualTo("01 02");
        assertThat(channel.receive(buffer, SECOND)).isEqualTo(L2capChannel.END);
    }

    @Test
    void aLostLinkClosesItsChannelsWithTheCause() {
        L2capChannel channel = accept();
        rig.disconnect();
        assertThat(channel.closed()).isCompleted();
        assertThatThrownBy(channel.flush()::await).hasCauseInstanceOf(DisconnectedException.class);
        assertThat(link.all()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "0x40, 40 00, 63, 1, above the MPS",
        "0x40, 65 00, 1, 1, above the MTU",
        "0x40, 01 00, 2, 1, more bytes than",
        "0x40, 01, 0, 1, without a length",
        "0x40, 01 00, 1, 9, without a credit",
        "5, 16 08 04 00 50 00 FE FF, 0, 1, more than 65535"
    })
    void aBreachClosesTheChannelWithAWarning(int cid, String start, int zeros, int times, String warning) {
        L2capChannel channel = accept();
        for (int i = 0; i < times; i++) {
            assertThat(channel.isOpen()).isTrue();
            rig.receive(cid, start + " 00".repeat(zeros));
        }
        assertThat(signalled()).isEqualTo("06 01 " + WE_DISCONNECT);
        assertThat(rig.warnings()).singleElement().asString().contains(warning);
        assertThatThrownBy(channel.flush()::await).hasMessageContaining(warning);
        assertThat(rig.l2cap.link().isOpen()).isTrue();
    }

    @Test
    void creditsMayReach65535AndAGrantOfNoneIsIgnored() {
        L2capChannel channel = accept();
        assertThat(signal(command(0x16, 0x50, 0xFFFD))).isEmpty();
        assertThat(signal(command(0x16, 0x50, 0))).isEmpty();
        assertThat(signal(command(0x16, 0x51, 1))).isEmpty();
        assertThat(channel.sendCredits()).isEqualTo(65_535);
        assertThat(rig.warnings()).singleElement().asString().contains("0 credits");
    }

    /** The peer sends frames of any size while it has credits, and the reader reads when it likes. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 5, 8, 40})
    void anyCreditsCarryAnySdusInOrderAndBoundWhatWaits(int initial) {
        L2capChannel channel = accept(OPTIONS.withMtu(700).withCredits(initial), 100, 64, 1);
        Random random = new Random(initial);
        Queue<byte[]> unread = new ArrayDeque<>();
        int credits = initial;
        for (int n = 0; n < 60; n++) {
            byte[] sdu = new byte[random.nextInt(random.nextBoolean() ? 701 : 30)];
            random.nextBytes(sdu);
            byte[] stream = new ByteWriter().u16(sdu.length).bytes(sdu).toArray();
            for (int at = 0; at < stream.length; credits--) {
                for (credits += granted(); credits == 0; credits += granted()) {
                    assertThat(unread).as("what holds the credits").isNotEmpty();
                    assertThat(read(channel)).isEqualTo(Bytes.hex(unread.remove()));
                }
                int end = Math.min(stream.length, at + (random.nextBoolean() ? 64 : 2 + random.nextInt(63)));
                rig.receive(0x40, Arrays.copyOfRange(stream, at, end));
                at = end;
            }
            unread.add(sdu);
            assertThat(unread).hasSizeLessThanOrEqualTo(initial);
            assertThat(unread.stream().mapToInt(bytes -> bytes.length).sum()).isLessThanOrEqualTo(initial * 64 + 700);
        }
        unread.forEach(sdu -> assertThat(read(channel)).isEqualTo(Bytes.hex(sdu)));
        assertThat(channel.metric(ChannelMetric.SDUS_RECEIVED)).isEqualTo(60);
        assertThat(rig.warnings()).isEmpty();
    }
}

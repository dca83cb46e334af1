package dev.airocbridge.att;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.att.internal.AttSettings;
import dev.airocbridge.att.internal.SendGate;
import dev.airocbridge.hci.metrics.internal.Counters;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Notifications and write commands, from the sender to the bytes. The controller has four buffers. */
class ValueSenderTest {
    private final AttRig rig = new AttRig(
                    new AttSettings(517, 4096, true, new Counters<>(AttMetric.class)), EattOptions.defaults())
            .connect();

    private ValueSender sender() {
        return rig.bearers.notifications(0x2A, SendGate.OPEN);
    }

    private static int fill(ValueSender sender) {
        int count = 0;
        while (sender.trySend(new byte[20]).isAccepted()) {
            count++;
        }
        return count;
    }

    @Test
    void bothFormsSendTheSameNotification() {
        Claim claim = Claim.create();
        sender().trySend(Bytes.parseHex("01 02 03")).check();
        sender().tryClaim(3, claim).check();
        claim.put8(0, 1).put16(1, 0x0302).commit();
        assertThat(rig.sent()).containsExactly("1B 2A 00 01 02 03", "1B 2A 00 01 02 03");
    }

    @Test
    void anOpenClaimKeepsItsPlaceAndAClosedOneSendsNothing() {
        Claim claim = Claim.create();
        sender().tryClaim(4, claim).check();
        sender().trySend(new byte[0]).check();
        assertThat(rig.sent()).isEmpty();
        assertThatThrownBy(() -> claim.put32(1, 0)).isInstanceOf(IndexOutOfBoundsException.class);
        claim.close();
        assertThat(rig.sent()).containsExactly("1B 2A 00");
        assertThatThrownBy(claim::commit).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void aValueIsNeverCutAndAnMtuThatComesWithTheConnectionCounts() {
        assertThat(sender().trySend(new byte[21])).isEqualTo(SendResult.TOO_LONG);
        rig.disconnect();
        rig.connect(ScriptedPort.LE_CONNECTED_AS_PERIPHERAL + " 02 40 20 07 00 03 00 04 00 02 F7 00");
        sender().trySend(new byte[35]).check();
        assertThat(rig.sent()).containsExactly("03 05 02", "1B 2A 00" + " 00".repeat(35));
    }

    @Test
    void waitingValuesArePackedAndALoneOneLeavesPlain() {
        rig.bearers.setClientAllowsMultiple(true);
        sender().trySend(new byte[] {1}).check();
        assertThat(rig.sent()).containsExactly("1B 2A 00 01");
        sender().trySend(new byte[] {2}).check();
        rig.bearers
                .notifications(0x30, SendGate.OPEN)
                .trySend(new byte[] {3, 4})
                .check();
        assertThat(rig.sent()).containsExactly("23 2A 00 01 00 02 30 00 02 00 03 04");
    }

    @Test
    void aValueThatFillsTheMtuIsNotPacked() {
        rig.mtu(247).bearers.setClientAllowsMultiple(true);
        sender().trySend(new byte[] {1}).check();
        sender().trySend(new byte[244]).check();
        sender().trySend(new byte[] {2}).check();
        assertThat(rig.sent()).containsExactly("1B 2A 00 01", "1B 2A 00" + " 00".repeat(244), "1B 2A 00 02");
    }

    @Test
    void aMultiNotificationIsTuplesOfHandleLengthAndValue() {
        rig.bearers.setClientAllowsMultiple(true);
        rig.bearers
                .notifyMultiple(
                        new MultiNotification().add(0x0012, new byte[] {0x64}).add(0x0104, Bytes.parseHex("AA BB")),
                        any -> SendResult.ACCEPTED)
                .check();
        assertThat(rig.sent()).containsExactly("23 12 00 01 00 64 04 01 02 00 AA BB");
    }

    @Test
    void anExplicitMultiNotificationFallsBackForAClientThatDidNotAllowIt() {
        MultiNotification values =
                new MultiNotification().add(3, new byte[] {1}).add(5, new byte[0]);
        rig.bearers.notifyMultiple(values, any -> SendResult.ACCEPTED).check();
        assertThat(rig.sent()).containsExactly("1B 03 00 01", "1B 05 00");
        rig.bearers.setClientAllowsMultiple(true);
        rig.bearers.notifyMultiple(values, any -> SendResult.ACCEPTED).check();
        assertThat(rig.sent()).containsExactly("23 03 00 01 00 01 05 00 00 00");
        assertThat(rig.bearers.notifyMultiple(values.add(7, new byte[21]), any -> SendResult.ACCEPTED))
                .isEqualTo(SendResult.TOO_LONG);
        assertThat(rig.sent()).isEmpty();
    }

    @Test
    void aMultiNotificationWhoseServiceGoesDuringTheClaimIsNotSent() {
        MultiNotification values = new MultiNotification().add(3, new byte[9]).add(5, new byte[1]);
        for (boolean asOnePdu : new boolean[] {false, true}) {
            rig.bearers.setClientAllowsMultiple(asOnePdu);
            assertThat(rig.bearers.notifyMultiple(values, any -> SendResult.NOT_SUBSCRIBED))
                    .isEqualTo(SendResult.NOT_SUBSCRIBED);
            sender().trySend(new byte[] {1}).check();
            assertThat(rig.sent()).containsExactly("1B 2A 00 01");
        }
    }

    @ParameterizedTest
    @CsvSource({"23, 1", "64, 2", "247, 3", "517, 4"})
    void randomValuesArriveOnceAndInOrderHoweverTheyArePacked(int mtu, long seed) {
        rig.mtu(mtu).bearers.setClientAllowsMultiple(true);
        AttRig receiver = AttRig.connected();
        List<String> heard = Heard.on(receiver);
        List<String> accepted = new ArrayList<>();
        Random random = new Random(seed);
        for (int i = 0; i < 2000; i++) {
            byte[] value = new byte[random.nextInt(random.nextInt(8) == 0 ? sender().maxLength() + 1 : 12)];
            random.nextBytes(value);
            if (sender().trySend(value).isAccepted()) {
                accepted.add("42: " + Bytes.hex(value));
            }
            if (random.nextInt(60) == 0 || i == 1999) {
                rig.sent().forEach(pdu -> {
                    assertThat(Bytes.parseHex(pdu).length).isLessThanOrEqualTo(mtu);
                    receiver.receive(pdu);
                });
            }
        }
        assertThat(heard).isEqualTo(accepted).hasSizeGreaterThan(1000);
    }

    @Test
    void aFullQueueSaysSoAndSignalsWhenItHasRoom() {
        List<Boolean> signals = new ArrayList<>();
        sender().onCongestion(signals::add);
        int accepted = fill(sender());
        assertThat(rig.bearers.primary().queueDepth())
                .extracting("values", "bytes", "packetsInController")
                .containsExactly(128, 4096, 0);
        long start = rig.clock.nanoTime();
        assertThat(sender().send(new byte[20], Duration.ofSeconds(1)).isAccepted())
                .as("four left meanwhile")
                .isTrue();
        accepted += 1 + fill(sender());
        assertThat(sender().send(new byte[20], Duration.ofSeconds(1))).isEqualTo(SendResult.CONGESTED);
        assertThat(rig.clock.nanoTime() - start).isEqualTo(2_000_000_000L);
        assertThat(signals).containsExactly(true);
        assertThat(rig.sent()).hasSize(accepted);
        assertThat(signals).containsExactly(true, false);
    }

    @Test
    void aResponseDoesNotWaitBehindNotifications() {
        fill(sender());
        rig.receive("0A 01 00");
        assertThat(rig.sent().subList(0, 5)).contains("01 0A 00 00 06");
    }

    @Test
    void aHundredKibOfWriteCommandsNeverOverrunsFourBuffers() {
        ValueSender commands = rig.mtu(247).bearers.writeCommands(0x0E, SendGate.OPEN);
        int sent = 0;
        for (int accepted = 0; sent < 420; sent++) {
            while (accepted < 420 && commands.trySend(new byte[244]).isAccepted()) {
                accepted++;
            }
            assertThat(rig.port.takeAcl()).hasSize(sent == 0 ? 4 : sent <= 416 ? 1 : 0);
            assertThat(commands.bearer().queueDepth().bytes()).isLessThanOrEqualTo(4096);
            rig.port.completePackets(0x40, 1);
        }
        assertThat(rig.count(AttMetric.WRITE_COMMANDS_SENT)).isEqualTo(420);
    }

    @Test
    void aRequestDoesNotOvertakeWriteCommands() {
        for (int i = 0; i < 10; i++) {
            rig.bearers
                    .writeCommands(0x0E, SendGate.OPEN)
                    .trySend(new byte[] {1})
                    .check();
        }
        rig.bearers.primary().request(Bytes.parseHex("0A 0E 00"));
        assertThat(rig.sent()).hasSize(11).endsWith("52 0E 00 01", "0A 0E 00");
    }

    @Test
    void flushCompletesWhenTheControllerHasTransmittedEverything() {
        sender().trySend(new byte[1]).check();
        sender().trySend(new byte[1]).check();
        Pending<Void> flushed = sender().flush();
        rig.port.settle();
        rig.port.completePackets(0x40, 1);
        assertThat(flushed).isNotDone();
        rig.port.completePackets(0x40, 1);
        assertThat(flushed).isCompleted();
    }

    @Test
    void aLinkThatDropsWithAFullQueueFailsItsSendersAndTheNextIsAsFast() {
        for (int round = 0; round < 100; round++) {
            ValueSender sender = sender();
            fill(sender);
            assertThat(rig.port.takeAcl()).hasSize(4);
            fill(sender);
            Pending<Void> flushed = sender.flush();
            rig.clock.schedule(Duration.ofMillis(5), () -> rig.port.queue(ScriptedPort.LINK_TIMED_OUT));
            assertThat(sender.send(new byte[20], Duration.ofMinutes(1))).isEqualTo(SendResult.CLOSED);
            assertThatThrownBy(flushed::await).isInstanceOf(GattException.class);
            rig.connect();
        }
        assertThat(rig.count(AttMetric.VALUES_DISCARDED)).isEqualTo(100 * 128);
    }
}

package dev.airocbridge.hci.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.transport.H5Transport.Stage;
import dev.airocbridge.hci.util.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Queue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Core Vol 4, Part D. The whole frames are those that Linux, Zephyr and BTstack send. */
class H5TransportTest {
    private static final long MS = 1_000_000;
    private static final String SYNC = "C0 00 2F 00 D0 01 7E C0";
    private static final String SYNC_RESPONSE = "C0 00 2F 00 D0 02 7D C0";
    private static final String WAKEUP = "C0 00 2F 00 D0 05 FA C0";
    private static final String WOKEN = "C0 00 2F 00 D0 06 F9 C0";
    private static final String SLEEP = "C0 00 2F 00 D0 07 78 C0";
    private static final String RESET = "01 03 0C 00";
    private static final String RESET_FRAME = "C0 80 31 00 4E 03 0C 00 C0";
    private static final String RESET_COMPLETE = "04 0E 04 01 03 0C 00";
    private static final String RESET_COMPLETE_FRAME = "C0 C8 64 00 D3 0E 04 01 03 0C 00 B7 5C C0";
    private static final String ACL = "02 40 00 04 00 C0 DB 11 13";

    private final PacketRig rig = new PacketRig();
    private H5Transport h5 = offering(new H5Config(7, true, true));
    private long now = 1;

    private H5Transport offering(H5Config offer) {
        return new H5Transport(rig, rig, rig.counters, offer, LineSettings.DEFAULT.withBaud(3_000_000));
    }

    private String sent() {
        byte[] buffer = new byte[16 * 1024];
        return Bytes.hex(buffer, 0, h5.gather(buffer, now));
    }

    private String answerTo(String hex) {
        byte[] bytes = Bytes.parseHex(hex);
        assertThat(h5.decode(bytes, 0, bytes.length, now)).isEqualTo(bytes.length);
        return sent();
    }

    private String sentAtDeadline() {
        now = h5.deadline() - 1;
        assertThat(sent()).isEmpty();
        now++;
        return sent();
    }

    private void establish(int config) {
        sent();
        answerTo(SYNC_RESPONSE);
        answerTo(String.format("C0 00 3F 00 DB DC 04 7B %02X C0", config));
        h5.setStrict(true);
    }

    /** An event with no parameters and no CRC. */
    private static String event(int sequence, int ack) {
        int flags = 0x80 | ack << 3 | sequence;
        return String.format("C0 %02X 24 00 %02X 57 00 C0", flags, ~(flags + 0x24) & 0xFF);
    }

    private static String ack(int number) {
        return String.format("C0 %02X 00 00 %02X C0", number << 3, ~(number << 3) & 0xFF);
    }

    @Test
    void crcOfTheCheckString() {
        int register = H5Crc.update(H5Crc.START, "123456789".getBytes(StandardCharsets.US_ASCII), 0, 9);
        assertThat(register).isEqualTo(0x6F91);
        assertThat(H5Crc.onTheWire(register)).isEqualTo(0x89F6);
    }

    @Test
    void establishesTheLinkAndSendsNoPacketBefore() {
        h5 = offering(new H5Config(4, true, false));
        rig.toSend.add(RESET);
        assertThat(sent()).isEqualTo(SYNC);
        assertThat(sentAtDeadline()).isEqualTo(SYNC);
        assertThat(answerTo("C0 00 2F 00 D0 03 FC C0"))
                .as("CONFIG comes too early")
                .isEmpty();
        assertThat(answerTo(SYNC)).isEqualTo(SYNC_RESPONSE);
        assertThat(answerTo(SYNC_RESPONSE)).isEqualTo("C0 00 3F 00 DB DC 03 FC 14 C0");
        assertThat(h5.stage()).isEqualTo(Stage.INITIALIZED);
        assertThat(sentAtDeadline()).isEqualTo("C0 00 3F 00 DB DC 03 FC 14 C0");
        assertThat(answerTo("C0 00 2F 00 D0 03 FC C0")).isEqualTo("C0 00 2F 00 D0 04 7B C0");
        assertThat(answerTo("C0 00 3F 00 DB DC 04 7B 14 C0")).isEqualTo("C0 DB DC 31 00 0E 03 0C 00 97 98 C0");
        assertThat(answerTo(RESET_COMPLETE_FRAME)).isEqualTo("C0 08 00 00 F7 C0");
        assertThat(rig.received).containsExactly(RESET_COMPLETE);
        assertThat(h5.isIdle()).isTrue();
        assertThat(h5.deadline()).isEqualTo(TimeSource.NEVER);
    }

    @ParameterizedTest
    @CsvSource({"C0 00 2F 00 D0 04 7B C0, 1", "C0 00 3F 00 DB DC 04 7B 00 C0, 1", "C0 00 3F 00 DB DC 04 7B 1F C0, 3"})
    void theResponseCannotExceedTheOffer(String response, int window) {
        h5 = offering(new H5Config(3, false, false));
        answerTo(SYNC_RESPONSE);
        answerTo(response);
        assertThat(h5.agreed()).isEqualTo(new H5Config(window, false, false));
    }

    @ParameterizedTest
    @CsvSource({
        "0x17, C0 DD 82 00 A0 40 00 04 00 DB DC DB DD 11 13 FC AD C0",
        "0x1F, C0 DD 82 00 A0 40 00 04 00 DB DC DB DD DB DE DB DF FC AD C0"
    })
    void escapesAndChecksAFrameWithSequenceFiveAndAckThree(int config, String frame) {
        establish(config);
        for (int i = 0; i < 5; i++) {
            rig.toSend.add(RESET);
        }
        answerTo(event(0, 0) + " " + event(1, 0) + " " + event(2, 0));
        rig.toSend.add(ACL);
        assertThat(sent()).isEqualTo(frame);

        answerTo(event(3, 0) + " " + event(4, 0));
        for (String oneByte : frame.split(" ")) {
            answerTo(oneByte);
        }
        assertThat(rig.received).hasSize(6).endsWith(ACL);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7})
    void neverHasMoreUnacknowledgedThanTheWindow(int window) {
        establish(window);
        for (int i = 0; i < 30; i++) {
            rig.toSend.add(RESET);
        }
        sent();
        for (int acknowledged = 1; acknowledged < 20; acknowledged++) {
            assertThat(rig.toSend).hasSize(30 - window - acknowledged + 1);
            assertThat(answerTo(ack(acknowledged % 8)))
                    .startsWith(String.format("C0 8%d 31", (acknowledged + window - 1) % 8));
        }
    }

    @Test
    void aDuplicateIsDeliveredOnceAndAcknowledgedEachTime() {
        establish(0x04);
        for (int sequence = 0; sequence <= 5; sequence++) {
            answerTo(event(sequence, 0));
        }
        assertThat(answerTo(event(5, 0))).isEqualTo("C0 30 00 00 CF C0");
        assertThat(answerTo(event(5, 0))).isEqualTo("C0 30 00 00 CF C0");
        assertThat(answerTo(event(7, 0))).as("after a gap").isEqualTo("C0 30 00 00 CF C0");
        assertThat(rig.received).hasSize(6);
        assertThat(rig.counters.get(HciMetric.H5_OUT_OF_SEQUENCE)).isEqualTo(3);
    }

    @Test
    void noChangeToOneByteGetsThroughAndTheNextFrameDoes() {
        establish(0x17);
        byte[] frame = Bytes.parseHex(RESET_COMPLETE_FRAME);
        for (int at = 1; at < frame.length - 1; at++) {
            for (int change = 1; change < 256; change++) {
                byte[] damaged = frame.clone();
                damaged[at] ^= (byte) change;
                answerTo(Bytes.hex(damaged));
            }
        }
        assertThat(rig.received).isEmpty();
        assertThat(rig.counters.get(HciMetric.H5_BAD_FRAMES)).isGreaterThanOrEqualTo(12 * 255);
        answerTo(RESET_COMPLETE_FRAME);
        assertThat(rig.received).containsExactly(RESET_COMPLETE);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "C0 80 24 00 5B 57 C0",
                "C0 80 24 00 5B 57 00 00 C0",
                "C0 80 24 00 5B 57 DB 00 C0",
                "C0 80 24 00 5B 57 00 DB C0",
                "C0 80 24 00 5B DB DE 00 C0",
                "C0 80 24 C0"
            })
    void aFrameOfWrongLengthOrWithABadEscapeIsNotAcknowledged(String frame) {
        establish(0x04);
        assertThat(answerTo(frame)).isEmpty();
        assertThat(rig.counters.get(HciMetric.H5_BAD_FRAMES)).isEqualTo(1);
    }

    @Test
    void anIntactFrameThatHoldsNoPacketIsAcknowledgedButNotDelivered() {
        establish(0x04);
        assertThat(answerTo("C0 80 24 00 5B 57 09 C0"))
                .as("an event that claims 9 bytes")
                .isEqualTo(ack(1));
        assertThat(answerTo("C0 81 F2 FF 8D " + "00 ".repeat(4095) + "C0"))
                .as("a huge packet")
                .isEqualTo(ack(2));
        assertThat(rig.received).isEmpty();
        assertThat(rig.counters.get(HciMetric.H5_UNUSABLE_PACKETS)).isEqualTo(2);
    }

    @Test
    void resendsWhatIsUnacknowledgedWithTheCurrentAcknowledgement() {
        establish(0x04);
        for (int i = 0; i < 3; i++) {
            rig.toSend.add(RESET);
        }
        sent();
        assertThat(answerTo(ack(6))).as("acknowledges frames never sent").isEmpty();
        assertThat(answerTo(event(0, 1))).isEqualTo(ack(1));
        assertThat(sentAtDeadline()).isEqualTo("C0 89 31 00 45 03 0C 00 C0 C0 8A 31 00 44 03 0C 00 C0");
        assertThat(rig.counters.get(HciMetric.H5_RETRANSMISSIONS)).isEqualTo(2);
    }

    @Test
    void aRepeatedPureAcknowledgementResendsAtOnceButOnlyOnce() {
        establish(0x04);
        rig.toSend.addAll(Collections.nCopies(4, RESET));
        sent();
        assertThat(answerTo(ack(1))).isEmpty();
        assertThat(answerTo(event(0, 1))).as("an event is no sign of loss").isEqualTo(ack(1));
        String lastTwo = "C0 8A 31 00 44 03 0C 00 C0 C0 8B 31 00 43 03 0C 00 C0";
        assertThat(answerTo(ack(1))).isEqualTo("C0 89 31 00 45 03 0C 00 C0 " + lastTwo);
        assertThat(answerTo(ack(1) + " " + ack(1))).isEmpty();
        assertThat(answerTo(ack(2) + " " + ack(2))).as("a repeat was lost").isEqualTo(lastTwo);
        assertThat(answerTo(ack(3) + " " + ack(3)))
                .as("no later frame can have caused this")
                .isEmpty();
        assertThat(sentAtDeadline()).isEqualTo("C0 8B 31 00 43 03 0C 00 C0");
    }

    /** The controller loses nothing, and acknowledges every frame, in sequence or not, as Linux does. */
    @ParameterizedTest
    @CsvSource({"a late acknowledgement, 1, 7", "a stray acknowledgement, 1, 7", "a stray acknowledgement, 2, 49"})
    void needlessRepeatsDieOut(String start, int acksPerFrame, int mostRepeats) {
        establish(0x07);
        rig.toSend.addAll(Collections.nCopies(500, RESET));
        Queue<String> line = new ArrayDeque<>();
        putOn(line, sent());
        putOn(line, start.contains("late") ? sentAtDeadline() : answerTo(ack(0)));
        int received = 0;
        while (!line.isEmpty()) {
            received += (Bytes.parseHex(line.remove())[1] & 7) == received % 8 ? 1 : 0;
            for (int i = 0; i < acksPerFrame; i++) {
                putOn(line, answerTo(ack(received % 8)));
            }
        }
        assertThat(received).isEqualTo(500);
        assertThat(rig.counters.get(HciMetric.H5_RETRANSMISSIONS)).isBetween(7L, (long) mostRepeats);
    }

    private static void putOn(Queue<String> line, String frames) {
        if (!frames.isEmpty()) {
            Collections.addAll(line, frames.split("(?<=C0) (?=C0)"));
        }
    }

    @Test
    void givesUpAtTheRetransmissionLimit() {
        establish(0x04);
        rig.toSend.add(RESET);
        sent();
        for (int i = 0; i < H5Transport.MAX_RETRANSMISSIONS; i++) {
            String wakeup = i == 0 ? "" : "C0 00 2F 00 D0 05 FA C0 ";
            assertThat(sentAtDeadline()).isEqualTo(wakeup + RESET_FRAME);
        }
        assertThat(rig.faults).isEmpty();
        assertThat(sentAtDeadline()).isEmpty();
        assertThat(rig.faults).singleElement().matches(fault -> fault.kind() == Kind.UNACKNOWLEDGED);
        assertThat(now).isLessThan(6000 * MS);
    }

    @Test
    void syncOnAnActiveLinkIsAReset() {
        establish(0x04);
        answerTo(SYNC_RESPONSE);
        assertThat(rig.faults).isEmpty();
        answerTo(SYNC);
        assertThat(rig.faults).singleElement().matches(fault -> fault.kind() == Kind.RESET);
    }

    @Test
    void whileLenientAResetLeadsToANewLinkWithCountersAtZero() {
        establish(0x04);
        h5.setStrict(false);
        rig.toSend.add(ACL);
        answerTo(event(0, 0));
        assertThat(answerTo(SYNC)).isEqualTo(SYNC_RESPONSE + " " + SYNC);
        establish(0x04);
        rig.toSend.add(RESET);
        assertThat(sent()).isEqualTo(RESET_FRAME);
    }

    @Test
    void wakesASleepingControllerBeforeSending() {
        establish(0x04);
        assertThat(answerTo(SLEEP)).isEmpty();
        assertThat(h5.deadline()).isEqualTo(TimeSource.NEVER);
        rig.toSend.add(RESET);
        assertThat(sent()).isEqualTo(WAKEUP);
        assertThat(sentAtDeadline()).isEqualTo(WAKEUP);
        assertThat(answerTo(WOKEN)).isEqualTo(RESET_FRAME);
        assertThat(answerTo(WAKEUP)).isEqualTo(WOKEN);
    }

    @Test
    void aControllerThatNeverWakesIsAFault() {
        establish(0x04);
        answerTo(SLEEP);
        rig.toSend.add(RESET);
        while (rig.faults.isEmpty() && now < 10_000 * MS) {
            sent();
            now += 10 * MS;
        }
        assertThat(rig.faults).singleElement().asString().contains("WAKEUP");
    }

    @Test
    void xoffStopsUsEvenInMidFrameAndALostXonOnlyDelays() {
        establish(0x0C);
        rig.toSend.add(RESET);
        assertThat(answerTo("C0 80 24 13 00 5B 57 00 C0")).isEmpty();
        assertThat(rig.received).containsExactly("04 57 00");
        assertThat(answerTo("11")).isEqualTo("C0 88 31 00 46 03 0C 00 C0");
        rig.toSend.add(RESET);
        assertThat(answerTo(ack(1) + " 13")).isEmpty();
        assertThat(sentAtDeadline()).isEqualTo("C0 89 31 00 45 03 0C 00 C0");
    }

    @Test
    void aFullRingHoldsTheControllerBackAndCostsNoRetransmission() {
        establish(0x0C);
        rig.toSend.add(RESET);
        sent();
        rig.full = true;
        byte[] bytes = Bytes.parseHex(event(0, 1));
        int at = h5.decode(bytes, 0, bytes.length, now);
        assertThat(sent()).isEqualTo("13 13");
        for (int i = 0; i < 100; i++) {
            assertThat(sentAtDeadline()).isEmpty();
        }
        rig.full = false;
        assertThat(answerTo(Bytes.hex(bytes, at, bytes.length - at))).isEqualTo("11 11 " + ack(1));
        assertThat(rig.received).containsExactly("04 57 00");
    }
}

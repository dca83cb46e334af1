package dev.airocbridge.gatt.client;

import static dev.airocbridge.gatt.client.ClientRig.bytes;
import static dev.airocbridge.gatt.client.ClientRig.counting;
import static dev.airocbridge.gatt.client.ClientRig.failure;
import static dev.airocbridge.gatt.client.ClientRig.le16;
import static dev.airocbridge.gatt.client.ClientRig.result;
import static dev.airocbridge.gatt.client.ClientRig.status;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.ValueSender;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClientWriteTest extends ClientTestBase {
    @ParameterizedTest
    @CsvSource({"23, 0", "23, 20", "517, 512"})
    void writesWhatFitsInOneRequest(int mtu, int length) {
        att.mtu(mtu);
        byte[] value = new byte[length];
        var write = client.write(0xFFFF, value);
        Arrays.fill(value, (byte) 1); // the client has its own copy
        rig.answer("12 FF FF" + " 00".repeat(length), "13");
        assertThat(write).isCompleted();
    }

    @ParameterizedTest
    @CsvSource({"23, 21", "23, 22", "23, 36", "23, 512", "514, 512"})
    void writesALongerValueInParts(int mtu, int length) {
        att.mtu(mtu);
        var write = client.write(0x0C, bytes(counting(0, length)));
        for (int offset = 0; offset < length; offset += mtu - 5) {
            echo("0C 00 " + le16(offset) + " " + counting(offset, Math.min(length, offset + mtu - 5)));
        }
        assertThat(write).isNotDone();
        rig.answer("18 01", "19");
        assertThat(write).isCompleted();
    }

    @Test
    void writesAtAnOffset() {
        var write = client.write(3, 7, bytes("AA"));
        echo("03 00 07 00 AA");
        rig.answer("18 01", "01 18 03 00 07");
        assertThat(status(write)).isEqualTo(GattStatus.INVALID_OFFSET);
    }

    @ParameterizedTest
    @CsvSource({
        "01 16 03 00 09, 0x09",
        "17 03 00 12 00 12 13 FF, 0x87F1",
        "17 03 00 13 00 12 13 14, 0x87F1",
        "17 04 00 12 00 12 13 14, 0x87F1",
        "17, 0x87F1"
    })
    void aLongWriteThatIsRefusedOrEchoedWronglyIsCancelled(String response, int expected) {
        var write = client.write(3, bytes(counting(0, 21)));
        echo("03 00 00 00 " + counting(0, 18));
        rig.answer("16 03 00 12 00 12 13 14", response);
        rig.answer("18 00", "19");
        assertThat(status(write)).isEqualTo(GattStatus.of(expected));
    }

    @Test
    void aLongWriteThatRunsOutOfTimeIsCancelled() {
        var write = client.withTimeout(Duration.ofSeconds(1)).write(3, bytes(counting(0, 21)));
        att.advance(Duration.ofSeconds(1));
        assertThat(status(write)).isEqualTo(GattStatus.TIMEOUT);
        echo("03 00 00 00 " + counting(0, 18));
        rig.answer("18 00", "19");
    }

    @Test
    void aReliableWriteAppliesSeveralValuesTogether() {
        try (ReliableWrite write = client.beginReliableWrite()) {
            write.prepare(3, bytes("AA"));
            write.prepare(5, new byte[0]);
            write.prepare(7, 2, bytes("BB"));
            var executed = write.execute();
            echo("03 00 00 00 AA");
            echo("05 00 00 00");
            echo("07 00 02 00 BB");
            rig.answer("18 01", "19");
            assertThat(executed).isCompleted();
            assertThat(status(write.prepare(3, bytes("AA")))).isEqualTo(GattStatus.WRONG_STATE);
            assertThat(status(write.execute())).isEqualTo(GattStatus.WRONG_STATE);
        }
    }

    @Test
    void aReliableWriteAppliesNothingIfOnePartFailed() {
        ReliableWrite write = client.beginReliableWrite();
        write.prepare(3, bytes("AA"));
        write.prepare(5, bytes("BB"));
        write.prepare(7, bytes("CC"));
        var executed = write.execute();
        echo("03 00 00 00 AA");
        rig.answer("16 05 00 00 00 BB", "01 16 05 00 03");
        rig.answer("18 00", "19");
        assertThat(status(executed)).isEqualTo(GattStatus.WRITE_NOT_PERMITTED);
    }

    @Test
    void closingAReliableWriteCancelsIt() {
        try (ReliableWrite write = client.beginReliableWrite()) {
            write.prepare(3, bytes("AA"));
            echo("03 00 00 00 AA");
        }
        rig.answer("18 00", "19");
        client.beginReliableWrite().close();
    }

    @Test
    void aLongWriteWaitsForAnOpenReliableWriteAndDoesNotBlockIt() {
        ReliableWrite open = client.beginReliableWrite();
        open.prepare(3, bytes("AA"));
        echo("03 00 00 00 AA");
        client.write(5, 1, bytes("BB"));
        client.read(5);
        client.read(9);
        rig.answer("0A 09 00", "0B");
        rig.sent();
        open.prepare(5, bytes("CC"));
        open.execute();
        echo("05 00 00 00 CC");
        rig.answer("18 01", "19");
        echo("05 00 01 00 BB");
        rig.answer("18 01", "19");
        rig.answer("0A 05 00", "0B");
    }

    @Test
    void writeCommandsLeaveTogetherAndCompleteWhenTransmitted() {
        var first = client.writeCommand(3, bytes(counting(0, 20)));
        var second = client.writeCommand(3, new byte[0]);
        assertThat(att.port.takeAcl()).hasSize(2).last().asString().endsWith("52 03 00");
        assertThat(first).isNotDone();
        att.port.completePackets(0x40, 2);
        result(first);
        result(second);
        assertThat(failure(client.writeCommand(3, new byte[21]))).hasMessageContaining("holds 20 bytes, not 21");
    }

    @Test
    void aCommandPassesNoRequestThatHasYetToBeSent() {
        client.read(1);
        client.write(3, bytes("01"));
        client.writeCommand(5, bytes("02"));
        rig.answer("0A 01 00", "0B");
        rig.sent("12 03 00 01", "52 05 00 02");
    }

    @Test
    void streamsWriteCommandsAheadOfALaterRequest() {
        ValueSender sender = result(client.writeCommands(3));
        List<String> expected = new ArrayList<>();
        for (int i = 0; i < 100; i++) {
            sender.trySend(bytes(le16(i))).check();
            expected.add("52 03 00 " + le16(i));
        }
        client.read(3);
        expected.add("0A 03 00");
        assertThat(att.sent()).isEqualTo(expected);
    }

    private void echo(String parameters) {
        rig.answer("16 " + parameters, "17 " + parameters);
    }
}

package dev.airocbridge.gatt.client;

import static dev.airocbridge.gatt.client.ClientRig.bytes;
import static dev.airocbridge.gatt.client.ClientRig.counting;
import static dev.airocbridge.gatt.client.ClientRig.failure;
import static dev.airocbridge.gatt.client.ClientRig.hex;
import static dev.airocbridge.gatt.client.ClientRig.le16;
import static dev.airocbridge.gatt.client.ClientRig.result;
import static dev.airocbridge.gatt.client.ClientRig.status;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.airocbridge.att.GattStatus;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClientReadTest extends ClientTestBase {
    @Test
    void exchangesTheMtuOnceAndLaterOperationsUseIt() {
        var mtu = client.exchangeMtu(100);
        var write = client.write(3, bytes(counting(0, 61)));
        rig.answer("02 64 00", "03 40 00");
        rig.answer("12 03 00 " + counting(0, 61), "13");
        assertThat(result(mtu)).isEqualTo(64);
        assertThat(result(client.exchangeMtu())).isEqualTo(64);
        assertThat(write).isCompleted();
    }

    @Test
    void aRefusedExchangeKeepsTheDefaultMtu() {
        var mtu = client.exchangeMtu();
        rig.answer("02 05 02", "01 02 00 00 06");
        assertThat(result(mtu)).isEqualTo(23);
    }

    @Test
    void readsAnEmptyValueAtTheLastHandle() {
        var value = client.read(0xFFFF);
        rig.answer("0A FF FF", "0B");
        assertThat(result(value)).isEmpty();
    }

    @Test
    void readsTheLongestValueInPartsAtMtu23() {
        var value = client.read(3);
        rig.answer("0A 03 00", "0B " + counting(0, 22));
        for (int offset = 22; offset < 512; offset += 22) {
            rig.answer("0C 03 00 " + le16(offset), "0D " + counting(offset, Math.min(offset + 22, 512)));
        }
        assertThat(hex(value)).isEqualTo(counting(0, 512));
    }

    @ParameterizedTest
    @ValueSource(ints = {513, 517})
    void readsTheLongestValueAtOnce(int mtu) {
        att.mtu(mtu);
        var value = client.read(3);
        rig.answer("0A 03 00", "0B " + counting(0, 512));
        assertThat(hex(value)).isEqualTo(counting(0, 512));
    }

    @ParameterizedTest
    @ValueSource(strings = {"0D", "01 0C 03 00 0B", "01 0C 03 00 07", "01 0C 03 00 06"})
    void aValueThatJustFillsItsResponseEndsHoweverTheServerSaysSo(String end) {
        var value = client.read(3);
        rig.answer("0A 03 00", "0B " + counting(0, 22));
        rig.answer("0C 03 00 16 00", end);
        assertThat(hex(value)).isEqualTo(counting(0, 22));
    }

    @Test
    void anotherErrorInALongReadDoesNotPassForItsEnd() {
        var value = client.read(3);
        rig.answer("0A 03 00", "0B " + counting(0, 22));
        rig.answer("0C 03 00 16 00", "01 0C 03 00 0E");
        assertThat(status(value)).isEqualTo(GattStatus.UNLIKELY_ERROR);
    }

    @Test
    void anMtuThatGrowsDuringAReadLosesNothing() {
        var value = client.read(3);
        rig.sent("0A 03 00");
        att.mtu(100);
        att.receive("0B " + counting(0, 22));
        rig.answer("0C 03 00 16 00", "0D " + counting(22, 60));
        assertThat(hex(value)).isEqualTo(counting(0, 60));
    }

    @Test
    void aValueWithoutEndIsGivenUp() {
        var value = client.read(3);
        int requests = 0;
        for (String opcode = "0B "; !att.sent().isEmpty(); opcode = "0D ", requests++) {
            att.receive(opcode + counting(0, 22));
        }
        assertThat(requests).isEqualTo(24);
        assertThat(failure(value)).hasMessageContaining("longer than 512");
    }

    @Test
    void readsFromAnOffsetUpToALength() {
        var value = client.read(3, 5, 30);
        rig.answer("0C 03 00 05 00", "0D " + counting(5, 27));
        rig.answer("0C 03 00 1B 00", "0D " + counting(27, 49));
        assertThat(hex(value)).isEqualTo(counting(5, 35));
    }

    @Test
    void readsByTypeAndCompletesValuesThatWereCut() {
        var values = client.readByType(new HandleRange(1, 0x40), ClientRig.LEVEL);
        rig.answer("08 01 00 40 00 19 2A", "09 03 12 00 64 16 00 32");
        rig.answer("08 17 00 40 00 19 2A", "09 15 20 00 " + counting(0, 19));
        rig.notFound("08 21 00 40 00 19 2A");
        rig.answer("0C 20 00 13 00", "0D " + counting(19, 25));
        assertThat(result(values).keySet()).containsExactly(0x12, 0x16, 0x20);
        assertThat(result(values).values()).containsExactly(bytes("64"), bytes("32"), bytes(counting(0, 25)));
    }

    @Test
    void readByTypeCutsAt253BytesEvenAtMtu517() {
        att.mtu(517);
        var values = client.readByType(new HandleRange(3, 3), ClientRig.LEVEL);
        rig.answer("08 03 00 03 00 19 2A", "09 FF 03 00 " + counting(0, 253));
        rig.answer("0C 03 00 FD 00", "0D " + counting(253, 512));
        assertThat(result(values).get(3)).isEqualTo(bytes(counting(0, 512)));
    }

    @Test
    void readByTypeMayFindNothingOrAnEmptyValue() {
        var none = client.readByType(HandleRange.ALL, ClientRig.LEVEL);
        var empty = client.readByType(new HandleRange(3, 3), ClientRig.LEVEL);
        rig.notFound("08 01 00 FF FF 19 2A");
        rig.answer("08 03 00 03 00 19 2A", "09 02 03 00");
        assertThat(result(none)).isEmpty();
        assertThat(result(empty).get(3)).isEmpty();
    }

    @Test
    void readsMultiple() {
        var values = client.readMultiple(3, 0xFFFF);
        rig.answer("0E 03 00 FF FF", "0F 01 02 03");
        assertThat(hex(values)).isEqualTo("01 02 03");
        assertThat(failure(client.readMultiple(IntStream.rangeClosed(1, 12).toArray())))
                .hasMessageContaining("holds 11 handles, not 12");
    }

    @Test
    void readsMultipleVariable() {
        var values = client.readMultipleVariable(3, 5, 7);
        rig.answer("20 03 00 05 00 07 00", "21 02 00 AA BB 00 00 01 00 CC");
        assertThat(result(values)).containsExactly(bytes("AA BB"), new byte[0], bytes("CC"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1E 00", "0E 00"}) // the full length as from BlueZ, or the shortened one as from Android
    void completesAVariableValueThatWasCut(String length) {
        var values = client.readMultipleVariable(3, 5, 7);
        rig.answer("20 03 00 05 00 07 00", "21 04 00 A0 A1 A2 A3 " + length + " " + counting(0, 14));
        rig.answer("0C 05 00 0E 00", "0D " + counting(14, 30));
        rig.answer("0A 07 00", "0B CC");
        assertThat(result(values)).containsExactly(bytes("A0 A1 A2 A3"), bytes(counting(0, 30)), bytes("CC"));
    }

    /** A fixed-length value that one Read Response holds need not take a Read Blob, Core Vol 3, Part F, 3.4.4.5. */
    @ParameterizedTest
    @ValueSource(strings = {"0B", "06"})
    void aCutValueThatIsNotLongIsReadAgainWhole(String error) {
        var several = client.readMultipleVariable(3, 5);
        rig.answer("20 03 00 05 00", "21 04 00 A0 A1 A2 A3 10 00 " + counting(0, 14));
        rig.answer("0C 05 00 0E 00", "01 0C 05 00 " + error);
        rig.answer("0A 05 00", "0B " + counting(0, 16));
        assertThat(result(several)).containsExactly(bytes("A0 A1 A2 A3"), bytes(counting(0, 16)));

        var byType = client.readByType(new HandleRange(3, 3), ClientRig.LEVEL);
        rig.answer("08 03 00 03 00 19 2A", "09 15 03 00 " + counting(0, 19));
        rig.answer("0C 03 00 13 00", "01 0C 03 00 " + error);
        rig.answer("0A 03 00", "0B " + counting(0, 22));
        rig.answer("0C 03 00 16 00", "01 0C 03 00 " + error);
        assertThat(result(byType).get(3)).isEqualTo(bytes(counting(0, 22)));
    }

    @Test
    void splitsAVariableReadOfMoreHandlesThanFit() {
        var values = client.readMultipleVariable(IntStream.rangeClosed(1, 13).toArray());
        rig.answer("20 " + le16(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11), "21" + " 01 00 AA".repeat(7));
        rig.answer("20 " + le16(8, 9, 10, 11, 12, 13), "21" + " 01 00 BB".repeat(6));
        assertThat(result(values)).hasSize(13).startsWith(bytes("AA")).endsWith(bytes("BB"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"21", "21 01", "21 00 00 00 00 00 00"})
    void aVariableReadWithNoneOrTooManyValuesFails(String response) {
        var values = client.readMultipleVariable(3, 5);
        rig.answer("20 03 00 05 00", response);
        assertThat(status(values)).isEqualTo(GattStatus.BAD_RESPONSE);
    }

    @Test
    void badArgumentsAreRefusedBeforeAnythingIsSent() {
        assertThatIllegalArgumentException().isThrownBy(() -> client.read(0));
        assertThatIllegalArgumentException().isThrownBy(() -> client.read(0x10000));
        assertThatIllegalArgumentException().isThrownBy(() -> client.read(3, 513, 1));
        assertThatIllegalArgumentException().isThrownBy(() -> client.readMultiple(3));
        assertThatIllegalArgumentException().isThrownBy(() -> client.write(3, new byte[513]));
        assertThatIllegalArgumentException().isThrownBy(() -> client.write(3, 500, new byte[13]));
        assertThatIllegalArgumentException().isThrownBy(() -> client.exchangeMtu(22));
        assertThatIllegalArgumentException().isThrownBy(() -> new HandleRange(5, 4));
    }

    /** Firmware that follows Infineon's examples says this where the specification has Attribute Not Found. */
    @Test
    void invalidHandleEndsASearchToo() {
        var values = client.readByType(HandleRange.ALL, ClientRig.LEVEL);
        var eatt = client.serverSupportsEatt();
        rig.answer("08 01 00 FF FF 19 2A", "09 03 12 00 64");
        rig.answer("08 13 00 FF FF 19 2A", "01 08 13 00 01");
        rig.answer("08 01 00 FF FF 3A 2B", "01 08 01 00 01");
        assertThat(result(values).keySet()).containsExactly(0x12);
        assertThat(result(eatt)).isFalse();
    }
}

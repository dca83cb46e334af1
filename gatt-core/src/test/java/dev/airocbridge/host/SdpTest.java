package dev.airocbridge.host;

import static dev.airocbridge.gap.internal.ScriptedController.PEER;
import static dev.airocbridge.gap.internal.ScriptedController.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.sdp.GattRecord;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** SDP, Core Vol 3, Part B, 4, with GATT's records. */
class SdpTest {
    private static final String PROTOCOLS = "35 13 35 06 19 01 00 09 00 1F 35 09 19 00 07 09 01 00 09 01 00";
    private static final String EVERYTHING = "35 03 19 10 02 FF FF 35 05 0A 00 00 FF FF ";

    @AutoClose
    private final BredrRig rig = new BredrRig(HostOptions.defaults());

    private final GattDatabase database = GattDatabase.of(
            Service.primary(Uuid.of16(0x180F)).at(0x100),
            Service.secondary(Uuid.of16(0x180A)).at(0x200));

    private static String pdu(int id, int transaction, String parameters) {
        return String.format("%02X 00 %02X 00 %02X %s", id, transaction, Bytes.parseHex(parameters).length, parameters);
    }

    private void serve(int mtu) {
        rig.host.serve(database);
        rig.accepted().open(0x01, mtu);
    }

    private String ask(int id, String parameters) {
        List<String> sent = rig.exchange(0x40, pdu(id, 9, parameters));
        assertThat(sent).hasSize(1);
        return sent.get(0);
    }

    @ParameterizedTest
    @CsvSource({
        "search, 2, 35 03 19 18 0F 00 09 00, 3, 00 01 00 01 00 01 01 00 00",
        "long UUID, 2, 35 11 1C 00 00 18 0F 00 00 10 00 80 00 00 80 5F 9B 34 FB 00 09 00, 3, 00 01 00 01 00 01 01 00 00",
        "every UUID must match, 2, 35 06 19 18 0F 19 00 03 00 09 00, 3, 00 00 00 00 00",
        "secondary service, 2, 35 03 19 18 0A 00 09 00, 3, 00 00 00 00 00",
        "the server's own record, 2, 35 03 19 10 00 00 09 00, 3, 00 01 00 01 00 00 00 00 00",
        "protocols, 4, 00 01 01 00 00 FF 35 03 09 00 04 00, 5, 00 1A 35 18 09 00 04 " + PROTOCOLS + " 00",
        "range, 6, 35 03 19 18 0F 00 FF 35 05 0A 00 01 00 03 00, 7, 00 0C 35 0A 35 08 09 00 01 35 03 19 18 0F 00",
        "no match, 6, 35 03 19 11 01 00 FF 35 03 09 00 01 00, 7, 00 02 35 00 00",
        "unknown record, 4, 00 01 02 00 00 FF 35 03 09 00 04 00, 1, 00 02",
        "empty pattern, 2, 35 00 00 09 00, 1, 00 03",
        "not a UUID, 2, 35 03 09 18 0F 00 09 00, 1, 00 03",
        "a length past the end, 2, 37 7F FF FF FF 00 09 00, 1, 00 03",
        "too few bytes allowed, 6, 35 03 19 18 0F 00 06 35 03 09 00 01 00, 1, 00 03",
        "unknown PDU, 8, 00, 1, 00 03",
        "a state that we never gave, 2, 35 03 19 18 0F 00 09 04 00 00 00 01, 1, 00 05"
    })
    void serverAnswers(String what, int requestId, String request, int responseId, String response) {
        serve(672);
        assertThat(ask(requestId, request)).as(what).isEqualTo(pdu(responseId, 9, response));
    }

    @Test
    void aWrongLengthIsAnInvalidSize() {
        serve(672);
        assertThat(rig.exchange(0x40, "02 00 09 00 20 35 00")).containsExactly(pdu(1, 9, "00 04"));
    }

    @Test
    void aLongAnswerComesInPartsThatAChangeDoesNotTear() {
        serve(48);
        StringBuilder joined = new StringBuilder();
        String state = "00";
        database.add(Service.primary(Uuid.of16(0x180D)).at(0x300));
        do {
            byte[] response = Bytes.parseHex(ask(6, EVERYTHING + state));
            assertThat(response).hasSizeLessThanOrEqualTo(48).startsWith(7);
            joined.append(Bytes.hex(response, 7, response[6])).append(' ');
            state = Bytes.hex(response, 7 + response[6], response.length - 7 - response[6]);
            database.remove(database.services().stream()
                    .filter(it -> it.startHandle() >= 0x100)
                    .toList());
        } while (!state.equals("00"));
        byte[] answer = Bytes.parseHex(joined.toString());
        assertThat(answer[1] & 0xFF).isEqualTo(answer.length - 2);
        assertThat(joined).contains(PROTOCOLS, "19 18 0D");
        assertThat(ask(2, "35 03 19 18 0F 00 09 00")).isEqualTo(pdu(3, 9, "00 00 00 00 00"));
    }

    private Pending<List<GattRecord>> browse() {
        Pending<List<GattRecord>> result = rig.host.browse(PEER);
        assertThat(rig.linked().sent()).containsExactly("02 01 04 00 01 00 40 00");
        rig.signal("03 01 08 00 50 00 40 00 00 00 00 00");
        assertThat(rig.signal("05 02 06 00 40 00 00 00 00 00 04 07 04 00 40 00 00 00"))
                .endsWith(pdu(6, 1, "35 03 19 00 07 FF FF 35 06 09 00 01 09 00 04 00"));
        return result;
    }

    @Test
    void clientJoinsPartsSkipsOtherRecordsAndEndsTheLinkThatItMade() {
        Pending<List<GattRecord>> result = browse();
        assertThat(rig.exchange(0x40, pdu(7, 1, "00 0F 36 00 24 35 00 35 20 09 00 01 35 03 19 18 0F 02 AB CD")))
                .containsExactly(pdu(6, 2, "35 03 19 00 07 FF FF 35 06 09 00 01 09 00 04 02 AB CD"));
        rig.exchange(0x40, pdu(7, 2, "00 18 09 00 04 " + PROTOCOLS + " 00"));
        assertThat(result.await()).containsExactly(new GattRecord(Uuid.of16(0x180F), 0x100, 0x100));
        assertThat(rig.hci.commands()).containsExactly("0406 0B 00 13");
    }

    @ParameterizedTest
    @CsvSource({
        "1, 00 06, error 0x0006",
        "7, 00 00 01 01, no end",
        "7, 00 02 35 09 00, too short",
        "7, 00 03 09 00 01 00, not a sequence",
        "3, 00 02 35 00 00, malformed",
        "7, 00 24 35 22 35 20 35 1E 35 1C 35 1A 35 18 35 16 35 14 35 12 35 10 35 0E 35 0C 35 0A 35 08 35 06 35 04 35 02"
                + " 35 00 00, more than 16 deep"
    })
    void clientNamesABadAnswer(int id, String parameters, String message) {
        Pending<List<GattRecord>> result = browse();
        rig.exchange(0x40, pdu(id, 1, parameters));
        assertThat(failureOf(result)).hasMessageContaining(message);
    }

    @Test
    void clientGivesUpOnSilence() {
        Pending<List<GattRecord>> result = browse();
        rig.hci.clock.sleep(Duration.ofSeconds(31));
        assertThat(failureOf(result)).hasMessageContaining("within 30 s");
    }
}

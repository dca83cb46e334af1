package dev.airocbridge.gatt.server;

import static dev.airocbridge.gatt.db.Property.BROADCAST;
import static dev.airocbridge.gatt.db.Property.READ;
import static dev.airocbridge.gatt.db.Property.WRITE;
import static dev.airocbridge.gatt.server.ServerRig.SERVICE_128;
import static dev.airocbridge.gatt.server.ServerRig.VALUE_128;
import static dev.airocbridge.gatt.server.ServerRig.characteristic;
import static dev.airocbridge.gatt.server.ServerRig.count;
import static dev.airocbridge.gatt.server.ServerRig.hex;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttMetric;
import dev.airocbridge.att.AttRig;
import dev.airocbridge.gatt.db.Descriptor;
import dev.airocbridge.gatt.db.Permission;
import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.gatt.server.internal.Servers;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each request of Core Vol 3, Part F, 3.4, with its errors and edges. */
class ServerRequestTest {
    private static final String BASE = "FB 34 9B 5F 80 00 00 80 00 10 00 00";

    private final ServerRig rig = new ServerRig();

    @AfterEach
    void close() {
        assertThat(rig.att.loop.callbackFailures()).isZero();
        rig.close();
    }

    @Test
    void exchangeMtuIsAnsweredByTheStack() {
        rig.check("02 1E 00", "03 05 02").check("0A 15 00", "0B " + count(0, 29));
    }

    @Test
    void findInformationListsTypesOfOneSize() {
        rig.check("04 01 00 FF FF", "05 01 01 00 00 28 02 00 03 28 03 00 00 2A 04 00 03 28 05 00 01 2A")
                .check("04 13 00 13 00", "05 01 13 00 02 29")
                .check("04 FD FF FF FF", "05 01 FD FF 02 28 FE FF 03 28")
                .check("04 FF FF FF FF", "05 02 FF FF " + VALUE_128)
                .check("04 23 00 FB FF", "01 04 23 00 0A");
    }

    @Test
    void findByTypeValueGivesGroups() {
        rig.check("06 01 00 FF FF 00 28 F0 FF", "07 10 00 1A 00")
                .check("06 01 00 FF FF 00 28 " + BASE + " F0 FF 00 00", "07 10 00 1A 00")
                .check("06 01 00 FF FF 00 28 " + SERVICE_128, "07 FC FF FF FF")
                .check("06 01 00 FF FF 01 28 0F 18", "07 20 00 22 00")
                .check("06 01 00 FF FF 03 28 3E 12 00 F1 FF", "07 11 00 13 00")
                .check("06 01 00 FF FF 02 29 00 00", "07 09 00 09 00 13 00 13 00 18 00 18 00")
                .check("06 01 00 FF FF 00 28 0F 18", "01 06 01 00 0A")
                .check("06 11 00 FF FF 00 28 F0 FF", "01 06 11 00 0A")
                .check("06 01 00 FF FF F3 FF", "01 06 01 00 0A"); // empty, but not readable
    }

    @Test
    void searchesStopAtTheMtuAndSurviveThousandsOfMisses() {
        Service.Builder many = Service.primary(Uuid.of16(0xFFE0)).at(0x100);
        for (int i = 0; i < 10_000; i++) {
            many.add(characteristic(0xFFE1, READ).value(hex("01")));
        }
        rig.database.add(many);
        rig.expect()
                .check("06 01 00 FF FF E1 FF 02", "01 06 01 00 0A")
                .check("06 01 00 FF FF E1 FF 01", "07 02 01 02 01 04 01 04 01 06 01 06 01 08 01 08 01 0A 01 0A 01")
                .check("08 01 00 FF FF E1 FF", "09 03 02 01 01 04 01 01 06 01 01 08 01 01 0A 01 01 0C 01 01 0E 01 01");
    }

    @Test
    void readByGroupTypeListsServices() {
        rig.check("10 01 00 FF FF 00 28", "11 06 01 00 05 00 00 18 06 00 0F 00 01 18 10 00 1A 00 F0 FF")
                .check("10 1B 00 FF FF 00 28", "11 14 FC FF FF FF " + SERVICE_128)
                .check("10 01 00 FF FF " + BASE + " 01 28 00 00", "11 06 20 00 22 00 0F 18")
                .check("10 FD FF FF FF 00 28", "01 10 FD FF 0A")
                .check("10 01 00 FF FF 03 28", "01 10 01 00 10");
        rig.att.mtu(517);
        rig.check("10 10 00 FF FF 00 28", "11 06 10 00 1A 00 F0 FF"); // the next one is longer
    }

    @Test
    void readByTypeListsValuesOfOneLength() {
        rig.check("08 10 00 1A 00 03 28", "09 07 11 00 3E 12 00 F1 FF 14 00 0A 15 00 F2 FF 16 00 10 17 00 F3 FF")
                .check("08 21 00 FF FF 03 28", "09 07 21 00 02 22 00 19 2A")
                .check("08 22 00 FF FF 03 28", "09 15 FE FF 0A FF FF " + VALUE_128)
                .check("08 01 00 FF FF 02 28", "09 08 FD FF 20 00 22 00 0F 18")
                .check("08 01 00 FF FF " + VALUE_128, "09 02 FF FF")
                .check("08 01 00 FF FF F2 FF", "09 15 15 00 " + count(0, 19))
                .check("08 01 00 FF FF F3 FF", "01 08 17 00 02")
                .check("08 01 00 14 00 F2 FF", "01 08 01 00 0A");
    }

    @Test
    void readByTypeReportsOnlyTheFirstMatchsError() {
        rig.database.add(Service.primary(Uuid.of16(0xFFE0))
                .at(0x30)
                .add(characteristic(0xFFE1, READ).value(hex("01")))
                .add(characteristic(0xFFE1, WRITE).value(hex("02")))
                .add(characteristic(0xFFE1, READ).value(hex("03"))));
        rig.expect().check("08 01 00 FF FF E1 FF", "09 03 32 00 01").check("08 33 00 FF FF E1 FF", "01 08 34 00 02");
    }

    @ParameterizedTest
    @ValueSource(strings = {"04 %s", "06 %s 00 28 00 18", "08 %s 03 28", "10 %s 00 28"})
    void aRangeMustStartAboveZeroAndNotAboveItsEnd(String request) {
        String error = "01 " + request.substring(0, 2);
        rig.check(request.formatted("00 00 FF FF"), error + " 00 00 01")
                .check(request.formatted("05 00 04 00"), error + " 05 00 01");
    }

    @Test
    void readAndReadBlobGiveWhatFits() {
        rig.check("0A 03 00", "0B 42 72 69 64 67 65")
                .check("0A 10 00", "0B F0 FF")
                .check("0A FF FF", "0B")
                .check("0A 15 00", "0B " + count(0, 22))
                .check("0C 15 00 16 00", "0D " + count(22, 8))
                .check("0C 15 00 00 00", "0D " + count(0, 22))
                .check("0C 15 00 1E 00", "0D")
                .check("0C 15 00 1F 00", "01 0C 15 00 07")
                .check("0C 15 00 FF FF", "01 0C 15 00 07")
                .check("0A 17 00", "01 0A 17 00 02")
                .check("0C 17 00 09 00", "01 0C 17 00 02");
    }

    @ParameterizedTest
    @ValueSource(strings = {"0A %s", "0C %s 00 00", "0E 12 00 %s", "20 12 00 %s", "12 %s 01", "16 %s 00 00 01"})
    void anAbsentHandleIsInvalid(String request) {
        for (String handle : List.of("00 00", "1B 00", "FB FF")) {
            rig.check(request.formatted(handle), "01 " + request.substring(0, 3) + handle + " 01");
        }
    }

    @Test
    void readMultipleJoinsValuesUpToTheMtu() {
        rig.check("0E 12 00 FF FF 22 00", "0F A0 A1 A2 A3 64")
                .check("0E 12 00 15 00 22 00", "0F A0 A1 A2 A3 " + count(0, 18))
                .check("0E 15 00 17 00 00 00", "01 0E 17 00 02");
    }

    @Test
    void readMultipleVariableGivesFullLengths() {
        rig.check("20 12 00 15 00", "21 04 00 A0 A1 A2 A3 1E 00 " + count(0, 14))
                .check("20 FF FF 22 00", "21 00 00 01 00 64")
                .check("20 15 00 15 00 17 00", "01 20 17 00 02");
        rig.at(0x15).setValue(hex(count(0, 19)));
        rig.check("20 15 00 12 00", "21 13 00 " + count(0, 19)); // one byte is left: no half length
        rig.at(0x15).setValue(hex(count(0, 18)));
        rig.check("20 15 00 12 00", "21 12 00 " + count(0, 18) + " 04 00");
    }

    @Test
    void writeRequestStoresTheValue() {
        rig.check("12 FF FF " + count(1, 20), "13")
                .check("0A FF FF", "0B " + count(1, 20))
                .check("12 12 00", "13")
                .check("0A 12 00", "0B")
                .check("12 03 00 41", "01 12 03 00 03")
                .check("12 11 00 41", "01 12 11 00 03")
                .check("12 1A 00 01 02 03", "01 12 1A 00 0D")
                .check("0A 1A 00", "0B 00 00");
    }

    @Test
    void aShortWriteKeepsTheRestOfAFixedLengthValue() { // Core Vol 3, Part F, 3.4.5.1 and 3.4.5.3
        List<String> seen = new ArrayList<>();
        rig.served.onWrite(rig.at(0x1A), (client, value) -> seen.add(Bytes.hex(value.toByteArray())));
        rig.check("12 1A 00 01 02", "13")
                .check("12 1A 00 03", "13")
                .check("12 1A 00", "13")
                .check("52 1A 00 04")
                .check("0A 1A 00", "0B 04 02");
        assertThat(seen).containsExactly("01 02", "03 02", "03 02", "04 02");
    }

    @Test
    void writeCommandIsNeverAnswered() {
        rig.check("52 12 00 07").check("0A 12 00", "0B 07");
        List<String> refused = List.of(
                "52 15 00 07", "52 00 00", "52 1A 00 07 08 09", "52 12", "52 12 00 " + count(0, 21), "7F 12 00 08");
        refused.forEach(rig::check);
        assertThat(rig.att.count(AttMetric.COMMANDS_REFUSED)).isEqualTo(refused.size());
        assertThat(List.of(rig.valueAt(0x12), rig.valueAt(0x15), rig.valueAt(0x1A)))
                .containsExactly("07", count(0, 30), "00 00");
    }

    @Test
    void valuesReach512BytesAtMtu517() {
        rig.att.mtu(517);
        rig.check("12 FF FF " + count(0, 512), "13")
                .check("12 FF FF " + count(0, 513), "01 12 FF FF 0D")
                .check("0A FF FF", "0B " + count(0, 512))
                .check("0C FF FF 00 02", "0D")
                .check("08 FF FF FF FF " + VALUE_128, "09 FF FF FF " + count(0, 253))
                .check("0E FF FF 15 00", "0F " + count(0, 512) + " " + count(0, 4))
                .check("20 FF FF 15 00", "21 00 02 " + count(0, 512) + " 1E 00")
                .check("16 15 00 00 00 " + count(1, 512), "17 15 00 00 00 " + count(1, 512))
                .check("18 01", "19")
                .check("52 12 00 " + count(2, 512));
        assertThat(rig.valueAt(0x15)).isEqualTo(count(1, 512));
        assertThat(rig.valueAt(0x12)).isEqualTo(count(2, 512));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "04 01 00 FF",
                "04 01 00 FF FF 00",
                "06 01 00 FF FF 00",
                "08 01 00 FF FF 03",
                "08 01 00 FF FF 03 28 00 00",
                "0A",
                "0A 03 00 00",
                "0C 03 00 00",
                "0E 03 00",
                "0E 03 00 05 00 01",
                "10 01 00 FF FF",
                "12 12",
                "12 12 00 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F 10 11 12 13 14",
                "16 12 00 00",
                "18",
                "18 02",
                "18 01 00",
                "20 03 00"
            })
    void aMalformedOrOversizedRequestIsAnInvalidPdu(String request) {
        rig.check(request, "01 " + request.substring(0, 2) + " 00 00 04");
        assertThat(rig.att.count(AttMetric.PROTOCOL_ERRORS)).isOne();
    }

    @Test
    void anUnknownRequestIsNotSupported() {
        rig.check("14 01 00", "01 14 00 00 06").check("3F", "01 3F 00 00 06");
    }

    @Test
    void randomRequestsGetExactlyOneAnswerWithinTheMtu() {
        Random random = new Random(4);
        int[] opcodes = {0x04, 0x06, 0x08, 0x0A, 0x0C, 0x0E, 0x10, 0x12, 0x16, 0x18, 0x20};
        int[] lengths = {2, 3, 5, 7, 9, 21, 23};
        int successes = 0;
        for (int i = 0; i < 4000; i++) {
            byte[] pdu = new byte[lengths[random.nextInt(lengths.length)]];
            for (int at = 1; at < pdu.length; at += 2) {
                pdu[at] = (byte) random.nextInt(0x24);
            }
            pdu[0] = (byte) opcodes[random.nextInt(opcodes.length)];
            List<String> answers = rig.att.ask(Bytes.hex(pdu));
            assertThat(answers).hasSize(1);
            byte[] answer = hex(answers.get(0));
            assertThat(answer.length).isLessThanOrEqualTo(23);
            assertThat(answer[0] == 1 ? answer[1] : answer[0] - 1).isEqualTo(pdu[0]);
            successes += answer[0] == 1 ? 0 : 1;
        }
        assertThat(successes).isGreaterThan(200);
    }

    @Test
    void theServerConfigurationIsSharedAndReadable() {
        rig.database.add(Service.primary(Uuid.of16(0xFFE0)).at(0x30).add(characteristic(0xFFE1, BROADCAST)));
        rig.expect().check("12 33 00 01 00 00", "01 12 33 00 0D").check("12 33 00 FF FF", "13");
        assertThat(rig.at(0x32).isBroadcast()).isTrue();
        rig.reconnect(() -> {});
        rig.check("0A 33 00", "0B 01 00").check("12 33 00 00 00", "13");
        assertThat(rig.at(0x32).isBroadcast()).isFalse();
    }

    @Test
    void eachPermissionOpensOnlyItsOwnRoute() {
        Service.Builder service = Service.primary(Uuid.of16(0xFFE0)).at(0x30);
        for (Permission only : Permission.values()) {
            service.add(characteristic(0xFFE1, READ, WRITE).permissions(only));
        }
        service.add(characteristic(0xFFE1, READ, WRITE).permissions());
        Service added = rig.database.add(service);
        rig.expect();
        added.characteristics().forEach(c -> {
            String handle = String.format("%02X 00", c.valueHandle());
            boolean read = c.attribute().has(Permission.READABLE);
            boolean prepare = c.attribute().has(Permission.RELIABLE_WRITE);
            rig.check("0A " + handle, read ? "0B" : "01 0A " + handle + " 02")
                    .check("12 " + handle, c.attribute().has(Permission.WRITE_REQ) ? "13" : "01 12 " + handle + " 03")
                    .check("16 " + handle + " 00 00", prepare ? "17 " + handle + " 00 00" : "01 16 " + handle + " 03")
                    .check("52 " + handle + " 01");
            assertThat(c.value()).hasSize(c.attribute().has(Permission.WRITE_CMD) ? 1 : 0);
        });
    }

    @Test
    void whatTheStackComputesStaysReadOnlyWhateverATableSays() {
        rig.database.add(Service.primary(Uuid.of16(0xFFE0))
                .at(0x30)
                .add(characteristic(0x2B2A, READ, WRITE)
                        .add(Descriptor.extendedProperties().permissions(Permission.WRITE_REQ))));
        rig.expect().check("12 32 00 " + count(0, 16), "01 12 32 00 03").check("12 33 00 01 00", "01 12 33 00 03");
    }

    @Test
    void aHostWithoutADatabaseServesTheStandardServices() {
        try (AttRig att = AttRig.connected();
                Servers servers = new Servers(att.loop, "PC", false)) {
            servers.attach(att.bearers, att.security);
            assertThat(att.ask("10 01 00 FF FF 00 28")).containsExactly("11 06 01 00 05 00 00 18 06 00 0F 00 01 18");
            assertThat(att.ask("0A 03 00")).containsExactly("0B 50 43");
            assertThat(att.ask("0A 0F 00")).containsExactly("0B 00");
        }
    }
}

package dev.airocbridge.gatt.db;

import static dev.airocbridge.gatt.db.Permission.AUTH_READABLE;
import static dev.airocbridge.gatt.db.Permission.AUTH_WRITABLE;
import static dev.airocbridge.gatt.db.Permission.READABLE;
import static dev.airocbridge.gatt.db.Permission.RELIABLE_WRITE;
import static dev.airocbridge.gatt.db.Permission.VARIABLE_LENGTH;
import static dev.airocbridge.gatt.db.Permission.WRITE_CMD;
import static dev.airocbridge.gatt.db.Permission.WRITE_REQ;
import static dev.airocbridge.hci.util.Bytes.hex;
import static dev.airocbridge.hci.util.Bytes.parseHex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.uuid.Uuid;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TableTest {
    /** One row for each of the fifteen macros, as gcc compiles them against BTSTACK 3.9.2. */
    private static final byte[] WORKED = parseHex("""
            10 00 02 04 01 28 0F 18
            11 00 02 07 03 28 12 12 00 19 2A 12 00 02 02 19 2A
            13 00 0A 02 00 02 29
            14 00 02 02 04 29
            20 00 02 12 01 28 @ 01 00 C2 B1
            21 00 02 15 03 28 02 22 00 @ 02 00 C2 B1 22 00 92 10 @ 02 00 C2 B1
            30 00 02 04 00 28 02 18
            31 00 02 07 03 28 04 32 00 06 2A 32 00 04 02 00 06 2A
            00 01 02 12 00 28 @ 03 00 C2 B1
            01 01 02 08 02 28 10 00 14 00 0F 18
            02 01 02 06 02 28 20 00 22 00
            03 01 02 15 03 28 8A 04 01 @ 04 00 C2 B1 04 01 EB 10 00 @ 04 00 C2 B1
            05 01 02 03 00 29 01
            06 01 82 10 @ 05 00 C2 B1
            07 01 8A 10 00 @ 06 00 C2 B1
            """.replace("@", "9F 8E 7D 6C 5B 4A 39 82 17 46 F5 E4"));

    private static Uuid u(int n) {
        return Uuid.parse("b1c2000" + n + "-e4f5-4617-8239-4a5b6c7d8e9f");
    }

    @Test
    void theBuilderGivesTheBytesOfEveryMacro() {
        var battery = Service.secondary(Uuid.of16(0x180F))
                .at(0x10)
                .add(Characteristic.builder(Uuid.of16(0x2A19), Property.READ, Property.NOTIFY)
                        .add(Descriptor.of(GattUuids.CLIENT_CONFIGURATION))
                        .add(Descriptor.of(GattUuids.PRESENTATION_FORMAT)));
        var second = Service.secondary(u(1))
                .at(0x20)
                .add(Characteristic.builder(u(2), Property.READ).protect(Protection.ENCRYPTED));
        var alert = Service.primary(Uuid.of16(0x1802))
                .at(0x30)
                .add(Characteristic.builder(Uuid.of16(0x2A06), Property.WRITE_WITHOUT_RESPONSE));
        var main = Service.primary(u(3))
                .at(0x100)
                .include(battery)
                .include(second)
                .add(Characteristic.builder(u(4), Property.READ, Property.WRITE)
                        .permissions(VARIABLE_LENGTH, READABLE, WRITE_REQ, RELIABLE_WRITE, AUTH_WRITABLE)
                        .add(Descriptor.extendedProperties(ExtendedProperty.RELIABLE_WRITE))
                        .add(Descriptor.of(u(5)))
                        .add(Descriptor.of(u(6)).permissions(READABLE, WRITE_REQ)));

        assertThat(hex(GattDatabase.of(main, battery, second, alert).toTable())).isEqualTo(hex(WORKED));
    }

    @Test
    void theWorkedTableIsReadExactly() {
        var db = GattDatabase.fromTable(WORKED);

        assertThat(WORKED).hasSize(269);
        assertThat(db.attributes()).hasSize(19);
        assertThat(db.services()).extracting(Service::endHandle).containsExactly(0x14, 0x22, 0x32, 0x107);
        assertThat(db.attribute(0x22).permissions()).containsExactly(READABLE, AUTH_READABLE);
        assertThat(db.attribute(0x22).readProtection()).isEqualTo(Protection.ENCRYPTED);
        assertThat(db.attribute(0x32).permissions()).containsExactly(WRITE_CMD);
        assertThat(hex(db.attribute(0x105).value())).isEqualTo("01 00");
        assertThat(db.attribute(0x104).value()).isEmpty();
        assertThat(db.attribute(0x104).maxLength()).isEqualTo(512);
        assertThat(Bytes.reversed(db.hash())).isEqualTo(parseHex("d94619e23ad647791b1c7426ef194412"));
        assertThat(db.toTable()).isEqualTo(WORKED);
    }

    @Test
    void aTableGainsNoDescriptors() {
        var db = GattDatabase.fromTable(
                parseHex("01 00 02 04 00 28 0F 18 02 00 02 07 03 28 B1 03 00 19 2A 03 00 00 02 19 2A"));

        assertThat(db.attributes()).hasSize(3);
        assertThat(db.attribute(3).permissions()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "02 00 02 07 03 28 0A 03 00 19 2A 03 00 0A 02 19 2A 04 00 02 02 01 29, byte 19: it is writable but lacks",
        "02 00 02 07 03 28 02 03 00 19 2A 03 00 02 02 00 19 2A, byte 19: expected the value",
        "02 00 02 07 03 28 02 03 00 19 2A 03 00 02 02 19 2A 04 00 02 02 00 01 29, _WRITABLE",
        "02 00 02 07 03 28 02 03 00 19 2A 03 00 02 02 19 2A 04 00 02 02 00 01 29 05 00 02 04 00 28 0A 18, _WRITABLE",
        "02 00 02 07 03 28 02 03 00 19 2A, ends too early",
        "02 00 02 02 01 29, belongs to no characteristic",
        "00 00 02 04 00 28 0A 18, a handle must be",
        "01 00 02 04 00 28 0A 18, overlap",
        "02 00 02 05 00 28 0A 18 00, holds 2 or 16 bytes",
        "02 00 02 08 02 28 10 00 14 00 0F 18, not in the database",
        "02 00 02 08 02 28 10 00 10 00 0F 18 10 00 02 04 01 28 0A 18, but that is service 180a",
        "05 00 02 07 03 28 02 03 00 19 2A 03 00 02 02 19 2A, must rise",
    })
    void badBytesAreRefusedWithTheirCause(String afterService, String cause) {
        byte[] table = parseHex("01 00 02 04 00 28 0F 18 " + afterService);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> GattDatabase.fromTable(table))
                .withMessageContaining(cause);
    }

    @Test
    void damagedTablesAreRefusedOrSurviveARoundTrip() {
        Random random = new Random(4);
        int accepted = 0;
        for (int i = 0; i < 2000; i++) {
            byte[] table = Arrays.copyOf(WORKED, i % 2 == 0 ? WORKED.length : 1 + random.nextInt(WORKED.length));
            table[random.nextInt(table.length)] = (byte) random.nextInt();
            GattDatabase db;
            try {
                db = GattDatabase.fromTable(table);
            } catch (IllegalArgumentException refused) {
                continue;
            }
            accepted++;
            assertThat(GattDatabase.fromTable(db.toTable()).toTable()).isEqualTo(db.toTable());
        }
        assertThat(accepted).isBetween(50, 1950);
    }
}

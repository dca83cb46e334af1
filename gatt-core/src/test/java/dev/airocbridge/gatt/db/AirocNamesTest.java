package dev.airocbridge.gatt.db;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.gatt.db.PresentationFormat.Format;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.uuid.Uuid;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The small parts of AIROC's header: bits, formats and local look-ups. */
class AirocNamesTest {
    private static final Uuid LONG = Uuid.parse("b1c20001-e4f5-4617-8239-4a5b6c7d8e9f");

    private static Characteristic built(Characteristic.Builder builder) {
        return GattDatabase.of(Service.primary(LONG).add(builder)).characteristicAt(2);
    }

    @Test
    void permissionBitsAndMasksHaveAirocsValues() {
        assertThat(Permission.values())
                .extracting(permission -> String.format("%s %02X", permission, permission.bit()))
                .containsExactly(
                        "VARIABLE_LENGTH 01",
                        "READABLE 02",
                        "WRITE_CMD 04",
                        "WRITE_REQ 08",
                        "AUTH_READABLE 10",
                        "RELIABLE_WRITE 20",
                        "AUTH_WRITABLE 40");
        assertThat(Permission.toBits(List.of(Permission.values()))).isEqualTo(0x7F);
        Attribute writable = built(Characteristic.builder(LONG).permissions(Permission.fromBits(0x4C)))
                .attribute();
        assertThat(writable.permissions())
                .containsExactly(Permission.WRITE_CMD, Permission.WRITE_REQ, Permission.AUTH_WRITABLE);
        assertThat(writable.writeProtection()).isEqualTo(Protection.ENCRYPTED);
    }

    @ParameterizedTest
    @CsvSource({
        "BROADCAST, 01, 00, 2903",
        "READ, 02, 02, ''",
        "WRITE_WITHOUT_RESPONSE, 04, 04, ''",
        "WRITE, 08, 28, ''",
        "NOTIFY, 10, 00, 2902",
        "INDICATE, 20, 00, 2902",
        "AUTHENTICATED_SIGNED_WRITES, 40, 40, ''",
        "EXTENDED_PROPERTIES, 80, 00, 2900"
    })
    void eachPropertyIsDeclaredByItsBit(Property property, String bit, String permissions, String descriptor) {
        Characteristic characteristic = built(Characteristic.builder(Uuid.of16(0xFFF1), property));
        assertThat(Bytes.hex(characteristic.declaration().value())).isEqualTo(bit + " 03 00 F1 FF");
        assertThat(Permission.toBits(characteristic.attribute().permissions()))
                .isEqualTo(Integer.parseInt(permissions, 16));
        assertThat(characteristic.descriptors().stream().map(Attribute::type).toList())
                .hasToString("[" + descriptor + "]");
    }

    @ParameterizedTest
    @CsvSource({"RELIABLE_WRITE, 01 00", "WRITABLE_AUXILIARIES, 02 00"})
    void extendedPropertiesTakeTwoBytes(ExtendedProperty property, String value) {
        Characteristic characteristic =
                built(Characteristic.builder(LONG).add(Descriptor.extendedProperties(property)));
        assertThat(Bytes.hex(characteristic.descriptors().get(0).value())).isEqualTo(value);
        assertThat(characteristic.properties()).containsExactly(Property.EXTENDED_PROPERTIES);
    }

    @Test
    void eachFormatGoesIntoItsDescriptorAndComesBack() {
        for (int code = 0x00; code <= 0x1B; code++) {
            PresentationFormat format = PresentationFormat.of(Format.of(code), -2, 0x272F);
            byte[] value = built(Characteristic.builder(LONG).add(Descriptor.presentationFormat(format)))
                    .descriptors()
                    .get(0)
                    .value();
            assertThat(Bytes.hex(value)).isEqualTo(String.format("%02X FE 2F 27 01 00 00", code));
            assertThat(PresentationFormat.fromBytes(value)).isEqualTo(format);
        }
    }

    @Test
    void aShortUuidEqualsItsFullForm() {
        Uuid full = Uuid.fromWire(Bytes.parseHex("FB 34 9B 5F 80 00 00 80 00 10 00 00 0F 18 00 00"));
        assertThat(full).isEqualTo(Uuid.of16(0x180F)).isNotEqualTo(Uuid.parse("0001180F"));
        assertThat(full.toWire()).hasSize(Uuid.SHORT_SIZE).containsExactly(0x0F, 0x18);
        assertThat(Uuid.parse("0001180F").toWire()).hasSize(Uuid.FULL_SIZE).hasSize(16);
    }

    @Test
    void theLocalDatabaseCanBeWalkedAsDiscoveryWould() {
        Service.Builder battery = Service.secondary(Uuid.of16(0x180F));
        GattDatabase database = GattDatabase.of(
                battery,
                Service.primary(LONG)
                        .include(battery)
                        .add(Characteristic.builder(LONG, Property.NOTIFY).value("A")));
        assertThat(database.services()).extracting(Service::uuid).containsExactly(Uuid.of16(0x180F), LONG);
        Service service = database.service(LONG);
        assertThat(service.includes()).containsExactly(new Service.Include(3, Uuid.of16(0x180F), 1, 1));
        assertThat(service.characteristics().get(0).descriptors()).containsExactly(database.attribute(6));
        assertThat(database.attributes())
                .extracting(attribute -> attribute.type().shortValue())
                .containsExactly(0x2801, 0x2800, 0x2802, 0x2803, 0, 0x2902);
        assertThat(Bytes.hex(database.attribute(3).value())).isEqualTo("01 00 01 00 0F 18");
        assertThat(Bytes.hex(database.attribute(5).value())).isEqualTo("41");
    }
}

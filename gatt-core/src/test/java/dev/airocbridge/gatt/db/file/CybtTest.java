package dev.airocbridge.gatt.db.file;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.uuid.Uuid;
import java.nio.file.Path;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CybtTest extends FileTestBase {
    /** A file in the first format, without a namespace. The characteristic is on line 3 and its content on line 4. */
    private Path characteristic(String type, String content) {
        return write("design.cybt", """
                <Configuration app="BT" major="2" minor="20"><Profiles><Profile><ProfileRoles><ProfileRole type="Server">
                <Services><Service type="org.bluetooth.service.heart_rate"><Characteristics>
                <Characteristic type="org.bluetooth.characteristic.%s">
                %s
                </Characteristic></Characteristics></Service></Services>
                </ProfileRole></ProfileRoles></Profile></Profiles></Configuration>
                """.formatted(type, content));
    }

    private static String property(String id, Object value) {
        return "<Property id='" + id + "' value='" + value + "'/>";
    }

    private static String field(String format, String value, String length, int... flags) {
        StringBuilder bits = new StringBuilder();
        for (int flag : flags) {
            bits.append(property("BitValue", flag));
        }
        return "<Field><FieldProperties>" + property("Format", format) + property("Value", value)
                + property("ByteLength", length) + "</FieldProperties><BitField>" + bits + "</BitField></Field>";
    }

    private Path fields(String type, String fields) {
        return characteristic(type, "<Fields>" + fields + "</Fields>");
    }

    private static String value(DatabaseFile file) {
        return HexFormat.of().formatHex(file.database().attribute(3).value());
    }

    @ParameterizedTest
    @CsvSource({
        "f_uint8, 010, '', 0a",
        "f_uint16, 0x1234, '', 3412",
        "f_uint24, '', '', 000000",
        "f_uint40, 4294967296, '', 0000000001",
        "f_uint64, 18446744073709551615, '', ffffffffffffffff",
        "f_sint8, -128, '', 80",
        "f_sint8, 0xFF, '', ff",
        "f_boolean, true, '', 01",
        "f_float32, 1.5, '', 0000c03f",
        "f_float64, -2, '', 00000000000000c0",
        "f_SFLOAT, 11.4, '', 72f0",
        "f_FLOAT, 36.4, '', 6c0100ff",
        "f_gatt_uuid, 10777, '', 192a",
        "f_utf8s, ' a', 4, 20610000",
        "f_utf16s, ab, '', 61006200",
        "f_uint8_array, 10 2f, 3, 102f00",
        "f_uint8_array, 0a0b0c, '', 0a0b0c",
        "f_sint16_array, 1:-1, 6, 0100ffff0000"
    })
    void formats(String format, String text, String length, String expected) {
        DatabaseFile file = DatabaseFile.read(fields("report", field(format, text, length)));
        assertThat(value(file)).isEqualTo(expected);
        assertThat(file.database().attribute(3).maxLength()).isEqualTo(expected.length() / 2);
        assertThat(file.warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "f_uint8, 256, does not fit",
        "f_uint8, -1, does not fit",
        "f_sint8, 128, does not fit",
        "f_uint16, 1.5, not a whole number",
        "f_float32, '1,5', not a number",
        "f_SFLOAT, 20.47, too many digits",
        "f_quaternion, 1, unknown field format 'f_quaternion'"
    })
    void badValuesAreRefusedWithTheirLine(String format, String text, String cause) {
        assertThat(refusal(fields("report", field(format, text, ""))))
                .startsWith("design.cybt:4: ")
                .contains(cause);
    }

    @Test
    void flagsHaveTheirStandardWidthsOrElseBringAWarning() {
        DatabaseFile known = DatabaseFile.read(fields("heart_rate_measurement", field("f_8bit", "", "", 0, 1, 0, 1)));
        assertThat(value(known)).isEqualTo("12");
        assertThat(known.warnings()).isEmpty();
        DatabaseFile other = DatabaseFile.read(fields("report", field("f_8bit", "", "", 0, 1, 0, 1)));
        assertThat(value(other)).isEqualTo("0a");
        assertThat(other.warnings()).singleElement().asString().contains("design.cybt:4", "how wide");
    }

    @Test
    void narrowFieldsShareAByte() {
        assertThat(value(DatabaseFile.read(fields("report", field("f_4bit", "1", "") + field("f_nibble", "2", "")))))
                .isEqualTo("21");
    }

    @Test
    void maxLengthRaisesTheLimitAsFarAsAttAllows() {
        DatabaseFile file = DatabaseFile.read(characteristic(
                "custom",
                "<CharacteristicProperties>" + property("UUID", "FFF1") + property("MaxLength", 600)
                        + "</CharacteristicProperties><Fields>" + field("f_uint8", "7", "") + "</Fields>"));
        assertThat(rows(file)).endsWith("0003 fff1 02 512 07");
        assertThat(file.warnings()).singleElement().asString().contains("600");
    }

    @Test
    void psoc6PermissionsBecomeAirocBits() {
        assertThat(rows(DatabaseFile.read(characteristic(
                        "report",
                        "<Permission>" + property("AccessPermissionRead", true)
                                + property("AccessPermissionWrite", true)
                                + property("EncryptionPermissionRead", "NoEncryptionRequired")
                                + property("AuthenticationPermissionWrite", true) + "</Permission>"))))
                .endsWith("0003 2a4d 4a 512");
    }

    @Test
    void anUnknownTypeIsNamedAndCanBeSupplied() {
        Path file = characteristic("flux", "");
        assertThat(refusal(file)).startsWith("design.cybt:3: unknown type 'org.bluetooth.characteristic.flux'");
        ImportOptions options =
                ImportOptions.defaults().withType("org.bluetooth.characteristic.flux", Uuid.of16(0xFFF2));
        assertThat(rows(DatabaseFile.read(file, options))).endsWith("0003 fff2 02 512");
        assertThat(refusal(characteristic("custom", "")))
                .isEqualTo("design.cybt:3: this custom Characteristic has no UUID");
    }

    @Test
    void anIncludeNeedsItsService() {
        String text = fixture("kettle.cybt").replaceFirst("0003}", "0009}");
        assertThat(refusal(write("k.cybt", text))).matches("k.cybt:\\d+: no service has the included EntityID.*");
    }

    @Test
    void entitiesAndNestingAreBounded() {
        String entity =
                "<!DOCTYPE a [<!ENTITY e SYSTEM '" + write("other.txt", "x").toUri() + "'>]><a>&e;</a>";
        assertThat(refusal(write("a.cybt", entity))).startsWith("a.cybt:1: a DOCTYPE");
        assertThat(refusal(write("a.cybt", "<a>".repeat(100_000)))).contains("nested more than 64");
        assertThat(refusal(write("a.cybt", "\n\n<a>\n<b></a>"))).startsWith("a.cybt:4: not well-formed");
        assertThat(refusal(write("a.cybt", "<Configuration app='CAPSENSE'/>"))).contains("not a Bluetooth");
        assertThat(refusal(write("a.cybt", "<Configuration app='BT'/>"))).contains("no service");
    }
}

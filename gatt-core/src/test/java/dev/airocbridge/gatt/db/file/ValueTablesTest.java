package dev.airocbridge.gatt.db.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The ways in which C gives a value. Each file has one characteristic, with its value at handle 3. */
class ValueTablesTest extends FileTestBase {
    private static final String TABLE = """
            const uint8_t gatt_database[] = {
                PRIMARY_SERVICE_UUID16(1, 0x180F),
                CHARACTERISTIC_UUID16(2, 3, 0x2A19, GATTDB_CHAR_PROP_READ, GATTDB_PERM_READABLE),
            };
            uint8_t level[4] = {1, 2, 3, 4};
            uint16_t words[] = {0x1122, 0x3344};
            uint16_t single = 0x5566;
            struct { uint8_t level; } state;
            """;

    private Path file(String rest) {
        return write("db.c", TABLE + rest);
    }

    private void check(String rest, String value, String warning) {
        DatabaseFile file = DatabaseFile.read(file(rest));
        assertThat(HexFormat.of().formatHex(file.database().attribute(3).value()))
                .isEqualTo(value);
        if (warning == null) {
            assertThat(file.warnings()).isEmpty();
        } else {
            assertThat(file.warnings()).singleElement().asString().contains("db.c:9", "0x0003", warning);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            &level[2]                  | 0304 |
            level + 2                  | 0304 |
            1 + level                  | 0203 |
            (&(level[3]) - 2)          | 0203 |
            level + sizeof(level) - 2  | 0304 |
            (void *) &level            | 0102 |
            (uint8_t *) &words[1]      | 4433 |
            (uint8_t *) (words + 1)    | 4433 |
            (uint8_t *) words + 1      | 1144 |
            (uint8_t *) &single        | 6655 |
            (uint8_t *) "hi"           | 6869 |
            NULL                       | 0000 |
            &level[3]                  | 0400 | does not lie within
            level - 1                  | 0000 | does not lie within
            &state.level               | 0000 | &state.level
            1 ? words : level          | 0000 | starts as zeros
            elsewhere + 0              | 0000 | elsewhere
            """)
    void followsAnAddressOrSaysThatItCannot(String address, String value, String warning) {
        check("gatt_db_lookup_table_t values[] = {{3, 2, 2, " + address + "}};", value, warning);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            uint8_t a[4] = {[2] = 7}             | 00000700
            uint8_t a[] = {[2] = 7, 8, [0] = 1}  | 01000708
            uint8_t a[4] = {9, 9, [1 ... 2] = 5} | 09050500
            uint16_t a[] = {[1] = 0x0102}        | 00000201
            char a[2] = "hi"                     | 6869
            """)
    void readsDesignatedItems(String array, String value) {
        check(array + "; gatt_db_lookup_table_t values[] = {[0] = {3, 8, sizeof(a), a}};", value, null);
    }

    @ParameterizedTest
    @CsvSource({"[4] = 7", "[-1] = 7", "[0x7FFFFFFF] = 7"})
    void refusesAnIndexOutsideItsArray(String item) {
        assertThat(refusal(file("uint8_t a[4] = {" + item + "}; gatt_db_lookup_table_t values[] = {{3, 4, 4, a}};")))
                .contains("db.c:9", "index");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            attribute_t all[] = {{3, sizeof(level), level}};                                          | 01020304 |
            entry all[] = {{3, &single, sizeof(single)}};                                             | 6655 |
            entry all[] = {{.p_value = level, .size = 1, .handle = 3}};                               | 01 |
            typedef struct {void *p; int flags; int len, max_len; int hdl;} e; e all[] = {{level, 9, 2, 4, 3}}; | 0102 |
            struct e {uint16_t handle; uint8_t *p; uint8_t len;}; struct e all[] = {{3, level + 1, 1}}; | 02 |
            attribute_t all[] = {{3, 1, &state.level}};                                               | 00 | state.level
            attribute_t all[] = {{3, sizeof(state), &state}};                                         | '' | not understood
            entry all[] = {{3, 1, 2, 3, level}};                                                      | '' | not understood
            point corners[] = {{3, 4}, {x, 6}}; uint8_t grid[2][2] = {{3, 1}, {3, 2}};                | '' |
            """)
    void readsATableOfAnotherShapeOrSaysThatItCannot(String table, String value, String warning) {
        check(table, value, warning);
    }
}

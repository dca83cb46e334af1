package dev.airocbridge.gatt.db.file;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.gatt.db.Service;
import dev.airocbridge.hci.util.Bytes;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MacroTableTest extends FileTestBase {
    private static final String SERVICE = "PRIMARY_SERVICE_UUID16(1, 0x1800),";

    private Path table(String before, String rows) {
        return write("db.c", before + "\nconst uint8_t db[] = {\n" + rows + "\n};\n");
    }

    private static List<Integer> starts(DatabaseFile file) {
        return file.database().services().stream().map(Service::startHandle).toList();
    }

    /** The expected hash was computed apart from this code, from what gcc made of these rows. */
    @Test
    void everyMacro() {
        DatabaseFile file = DatabaseFile.read(table(
                "#define U(n) 0x9F,0x8E,0x7D,0x6C,0x5B,0x4A,0x39,0x82,0x17,0x46,0xF5,0xE4,BIT16_TO_8(n),0xC2,0xB1",
                """
                SECONDARY_SERVICE_UUID16(0x0010, 0x180F),
                CHARACTERISTIC_UUID16(0x0011, 0x0012, 0x2A19, 0x12, 0x02),
                CHAR_DESCRIPTOR_UUID16_WRITABLE(0x0013, 0x2902, 0x0A),
                CHAR_DESCRIPTOR_UUID16(0x0014, 0x2904, 0x02),
                SECONDARY_SERVICE_UUID128(0x0020, U(1)),
                CHARACTERISTIC_UUID128(0x0021, 0x0022, U(2), 0x02, 0x12),
                PRIMARY_SERVICE_UUID16(0x0030, 0x1802),
                CHARACTERISTIC_UUID16_WRITABLE(0x0031, 0x0032, 0x2A06, 0x04, 0x04),
                PRIMARY_SERVICE_UUID128(0x0100, U(3)),
                INCLUDE_SERVICE_UUID16(0x0101, 0x0010, 0x0014, 0x180F),
                INCLUDE_SERVICE_UUID128(0x0102, 0x0020, 0x0022),
                CHARACTERISTIC_UUID128_WRITABLE(0x0103, 0x0104, U(4), 0x8A, 0x6B),
                CHAR_DESCRIPTOR_EXTENDED_PROPERTIES(0x0105, 0x01),
                CHAR_DESCRIPTOR_UUID128(0x0106, U(5), 0x02),
                CHAR_DESCRIPTOR_UUID128_WRITABLE(0x0107, U(6), 0x0A)
                """));
        assertThat(file.database().toTable()).hasSize(269);
        assertThat(HexFormat.of().formatHex(Bytes.reversed(file.database().hash())))
                .isEqualTo("d94619e23ad647791b1c7426ef194412");
        assertThat(file.warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            `` => 1 + 2 * 3 << 1 | 1 => 15
            `` => 010 + 0b11 + 0x10UL + 'A' + '\\n' => 102
            `` => (uint8_t)0x1FE + (unsigned short)-65535 => 255
            `` => 0 && 1 / 0 ? 7 : ~-10 % 5 => 4
            typedef enum { A = 0x28, B, C = B + 2, D, } handles_t; => D => 44
            enum e : uint16_t { BROKEN = ELSEWHERE, A = 5, B }; => B => 6
            static const uint16_t BASE = 0x40; => BASE + 1 => 65
            char name[] = "a;" "b"; uint16_t w[3]; => sizeof(name) + sizeof w => 10
            #define H(n) H_##n~#define H_x 9 => H(x) => 9
            #define SUM(a, ...) a + PAIR(__VA_ARGS__)~#define PAIR(a, b) a + b => SUM(1, 2, SUM(3, 4, 5)) => 15
            enum { A = 3 };~#define A (A + 1) => A => 4
            #define A 1~#undef A~#define A \\~ 2 // one \\~ more => A => 2
            #define V 3~#if V < 2~#define A 1~#elif defined V && !defined(W)~#define A 2~#else~#define A 3~#endif => A => 2
            #if 0~it's off~#if 1 / 0~#else~#define A 1~#endif~#else~#define A 8~#endif => A => 8
            #define PRIMARY_SERVICE_UUID16(h, u) h, 0, 2, 4~void f(int a[]) { g("}", '{'); } => 7 => 7
            """)
    void handlesAreWorkedOutAsCDoes(String before, String expression, int expected) {
        Path file = table(before.replace('~', '\n'), "PRIMARY_SERVICE_UUID16(" + expression + ", UUID_SERVICE_GATT)");
        assertThat(starts(DatabaseFile.read(file))).containsExactly(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            PRIMARY_SERVICE_UUID16(2, UUID_NOPE) => unknown symbol 'UUID_NOPE'
            PRIMARY_SERVICE_UUID128(2, UUID_NOPE) => unknown symbol 'UUID_NOPE'
            PRIMARY_SERVICE_UUID16(2, SERVICE_BATTERY) => unknown symbol 'SERVICE_BATTERY'
            MY_SERVICE(2) => unknown symbol 'MY_SERVICE'
            PRIMARY_SERVICE_UUID128(2, 0x1801) => needs a UUID of 16 bytes
            PRIMARY_SERVICE_UUID128(2, 1, 2, 3) => takes 2 arguments
            PRIMARY_SERVICE_UUID16(1, 0x1801) => 0x0001 is already used at db.c:3
            PRIMARY_SERVICE_UUID16(0, 0x1801) => outside 0x0001-0xFFFF
            PRIMARY_SERVICE_UUID16(0x10000, 0x1801) => not 0x10000
            PRIMARY_SERVICE_UUID16(2, 0x1801) PRIMARY_SERVICE_UUID16(3, 0x1802) => a comma is missing
            CHARACTERISTIC_UUID16(5, 4, 0x2A00, 2, 2) => handles must rise
            CHAR_DESCRIPTOR_UUID16(2, 0x2901, 2) => must follow a characteristic
            INCLUDE_SERVICE_UUID128(2, 8, 9) => none starts there
            0x02, 0x00 => expected a table macro
            /* open => never ends
            `#if 1` => has no #endif
            """)
    void faultsAreNamedWithTheirLine(String row, String cause) {
        assertThat(refusal(table("", SERVICE + "\n" + row)))
                .startsWith("db.c:4: ")
                .contains(cause);
    }

    @Test
    void whatAnAbsentHeaderHoldsCanBeSupplied() {
        write("own.h", "\n#define H (BASE + 1)");
        Path file = table("#include \"own.h\"\n#include \"Ids\\Base.h\"", "PRIMARY_SERVICE_UUID128(H, MINE)");
        assertThat(refusal(file))
                .startsWith("own.h:2: unknown symbol 'BASE' (in H at db.c:4)")
                .endsWith("Ids\\Base.h");
        write("sdk/ids/base.h", "#pragma once\n#include <ids/base.h>\n#define BASE 4");
        ImportOptions options = ImportOptions.defaults()
                .withIncludeFolder(folder.resolve("sdk"))
                .withSymbol("MINE", "00010203-0405-0607-0809-0a0b0c0d0e0f");
        assertThat(rows(DatabaseFile.read(file, options)))
                .containsExactly("0005 2800 02 16 0f0e0d0c0b0a09080706050403020100");
    }

    @Test
    void aConditionThatShapesTheTableBringsAWarningUntilItIsDefined() {
        Path file = table(
                "#ifdef TRACE\nint x;\n#endif\nenum { A = 2,\n#if EXTRA\nB,\n#endif\nC };",
                SERVICE
                        + "\n#ifdef OTA\nPRIMARY_SERVICE_UUID16(9, 0x1802),\n#endif\nPRIMARY_SERVICE_UUID16(C, 0x1801)");
        DatabaseFile plain = DatabaseFile.read(file);
        assertThat(starts(plain)).containsExactly(1, 3);
        assertThat(plain.warnings())
                .satisfiesExactly(
                        first -> assertThat(first).contains("db.c:5", "EXTRA"),
                        second -> assertThat(second).contains("db.c:11", "OTA"));
        DatabaseFile full = DatabaseFile.read(
                file, ImportOptions.defaults().withSymbol("OTA", "").withSymbol("EXTRA", "1"));
        assertThat(starts(full)).containsExactly(1, 4, 9);
        assertThat(full.warnings()).isEmpty();
    }

    @Test
    void theWrongWritableMacroIsReadAndPointedOut() {
        DatabaseFile file = DatabaseFile.read(table("", SERVICE + "CHARACTERISTIC_UUID16(2, 3, 0x2A00, 8, 8)"));
        assertThat(rows(file)).endsWith("0003 2a00 08 512");
        assertThat(file.warnings()).singleElement().asString().contains("db.c:3", "not _WRITABLE");
    }

    @Test
    void severalTablesMustBeChosenFrom() {
        Path file = table("uint8_t gatt_database[] = {0x10, 0, 2, 4, 0, 0x28, 0x0F, 0x18};", SERVICE);
        assertThat(refusal(file)).contains("several tables: gatt_database, db");
        ImportOptions one = ImportOptions.defaults().withTable("gatt_database");
        assertThat(starts(DatabaseFile.read(file, one))).containsExactly(16);
        assertThat(starts(DatabaseFile.read(file, one.withTable("db")))).containsExactly(1, 16);
    }

    @Test
    void bareRowsAreATable() {
        assertThat(starts(DatabaseFile.read(write("rows.inc", SERVICE)))).containsExactly(1);
    }

    @Test
    void aLookUpRowGivesBothLengths() {
        Path file = table(
                "uint8_t v[8] = {'\\'', 2, 3};\ngatt_db_lookup_table_t t[] = {{3, sizeof(v), 2, (uint8_t *) v}};",
                SERVICE + "CHARACTERISTIC_UUID16(2, 3, 0x2A00, 2, 2)");
        assertThat(rows(DatabaseFile.read(file))).endsWith("0003 2a00 02 8 2702");
        assertThat(refusal(table("gatt_db_lookup_table_t t[] = {ROW(3)};", SERVICE)))
                .startsWith("db.c:1: unknown symbol 'ROW'");
    }

    @Test
    void runawayFilesAreStopped() {
        assertThat(refusal(table("#include \"db.c\"", SERVICE))).contains("includes are nested");
        assertThat(refusal(table("", "PRIMARY_SERVICE_UUID16(" + "(".repeat(9999) + "1" + ")".repeat(9999) + ", 1)")))
                .contains("expressions are nested");
        assertThat(refusal(table("#define F(x) x", "F(".repeat(999) + ")".repeat(999))))
                .contains("macros are nested");
        assertThat(refusal(table("#define F(x) x x x x x x x x x x", "F(".repeat(30) + "1" + ")".repeat(30))))
                .contains("more than 3000000 tokens");
        assertThat(refusal(table("char a[] = {sizeof(a)};", "PRIMARY_SERVICE_UUID16(sizeof(a), 1)")))
                .contains("arrays are nested");
    }
}

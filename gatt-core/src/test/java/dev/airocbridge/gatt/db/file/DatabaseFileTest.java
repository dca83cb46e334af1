package dev.airocbridge.gatt.db.file;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.error.BadFileException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatabaseFileTest extends FileTestBase {
    private static final List<String> KETTLE = List.of(
            "0001 2800 02 2 0018",
            "0002 2803 02 5 020300002a",
            "0003 2a00 02 5 436166c3a9",
            "0004 2803 02 5 020500012a",
            "0005 2a01 02 2 0003",
            "0006 2800 02 16 f6e5d4c3b2a1809f6e4b3d7c01001e5a",
            "0007 2802 02 6 0b000d000f18",
            "0008 2803 02 19 1a0900f6e5d4c3b2a1809f6e4b3d7c02001e5a",
            "0009 5a1e0002 7b 6 feff051f0000",
            "000a 2902 0a 2 0000",
            "000b 2801 02 2 0f18",
            "000c 2803 02 5 020d00192a",
            "000d 2a19 02 1 57",
            "ff00 2800 02 16 1f38a138ad823586a043135c471e5dae",
            "ff01 2803 02 19 2802ff1b666c080a578e83994ea7f7bf50dda3",
            "ff02 a3dd50bf 08 512",
            "ff03 2902 0a 2 0000",
            "ff04 2803 02 19 0805ff26fe2ee709244fb7914061d97a6ce8a2",
            "ff05 a2e86c7a 08 512");

    @BeforeEach
    void writeHeader() {
        write("kettle.h", fixture("kettle.h"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"kettle.cybt", "kettle.c"})
    void bothFormsGiveTheSameDatabase(String name) {
        DatabaseFile file = DatabaseFile.read(write(name, fixture(name)));
        assertThat(rows(file)).isEqualTo(KETTLE);
        assertThat(file.warnings()).isEmpty();
        assertThat(file.database().attribute(9).name()).isIn("Setpoint", "HDLC_KETTLE_SETPOINT");
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8,true",
        "UTF-16LE,true",
        "UTF-16BE,true",
        "UTF-16LE,false",
        "UTF-16BE,false",
        "UTF-32LE,true",
        "windows-1252,false"
    })
    void theWayAFileWasSavedChangesNothing(String charset, boolean mark) {
        for (String name : List.of("kettle.h", "kettle.c", "kettle.cybt")) {
            String text = (mark ? "\uFEFF" : "") + fixture(name).replace("\n", "\r\n");
            write("saved/" + name.toUpperCase(Locale.ROOT), text.getBytes(Charset.forName(charset)));
        }
        for (String name : List.of("saved/KETTLE.C", "saved/KETTLE.CYBT")) {
            DatabaseFile file = DatabaseFile.read(folder.resolve(name));
            assertThat(rows(file)).isEqualTo(KETTLE);
            assertThat(file.warnings()).hasSize(charset.startsWith("UTF") ? 0 : 1);
        }
    }

    @Test
    void aDeclaredCodePageIsUsed() {
        String text =
                "\n " + fixture("kettle.cybt").replace("UTF-8", "windows-1251").replace("Café", "Чa");
        DatabaseFile file = DatabaseFile.read(write("design.xml", text.getBytes(Charset.forName("windows-1251"))));
        assertThat(rows(file)).contains("0003 2a00 02 5 d0a7610000");
        assertThat(file.warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"table.BIN", "table.dump"})
    void compiledBytesKeepTheStructureAndHoldNoValues(String name) {
        var original = DatabaseFile.read(write("kettle.c", fixture("kettle.c"))).database();
        byte[] table = original.toTable();
        DatabaseFile file = DatabaseFile.read(write(name, table));
        assertThat(file.database().hash()).isEqualTo(original.hash());
        assertThat(rows(file)).contains("0003 2a00 02 512", "0009 5a1e0002 7b 512", "000a 2902 0a 2 0000");
        assertThat(refusal(write(name, Arrays.copyOf(table, 11)))).startsWith(name + ": the record at byte 8");
    }

    @Test
    void whatIsNoDatabaseIsCalledWhatItIs() {
        assertThat(refusal(folder.resolve("absent.cybt"))).isEqualTo("absent.cybt: no such file");
        assertThat(refusal(folder)).contains("is a folder");
        assertThat(refusal(write("a.cybt", " \n"))).contains("empty");
        assertThat(refusal(write("a.bin", ""))).contains("empty");
        assertThat(refusal(write("a.bin", "version https://git-lfs.github.com/spec/v1")))
                .contains("LFS");
        assertThat(refusal(write("a.cybt", "<!DOCTYPE html><html>"))).contains("web page");
        assertThat(refusal(write("a.elf", "\u007FELF\1\1\0\0"))).contains("neither text");
        assertThat(refusal(folder.resolve("kettle.h"))).contains("not its header");
        assertThat(refusal(write("big.c", new byte[Source.MAX_BYTES + 1]))).contains("larger than 16 MiB");
    }

    @ParameterizedTest
    @ValueSource(strings = {"kettle.cybt", "kettle.c", "kettle.h"})
    void damageIsEitherHarmlessOrRefusedWithItsPlace(String name) {
        write("kettle.c", fixture("kettle.c"));
        String original = fixture(name);
        List<String> scraps = List.of("", "(", ")", "{", "}", ",", "\n#", "\"", "-", "99999", "[", "=", " enum ", "\\");
        Random random = new Random(4);
        int refused = 0;
        for (int round = 0; round < 150; round++) {
            int at = random.nextInt(original.length());
            int end = Math.min(original.length(), at + (round % 10 == 0 ? 9999 : random.nextInt(6)));
            write(
                    name,
                    original.substring(0, at) + scraps.get(random.nextInt(scraps.size())) + original.substring(end));
            try {
                DatabaseFile.read(folder.resolve(name.replace(".h", ".c")));
            } catch (BadFileException e) {
                assertThat(e).hasMessageStartingWith(folder.resolve("kettle.").toString());
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(30);
    }
}

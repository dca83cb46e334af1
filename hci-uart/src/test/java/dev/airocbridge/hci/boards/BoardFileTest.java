package dev.airocbridge.hci.boards;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.controller.BoardReset;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.H5Settings;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.port.internal.OperatingSystem;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.testing.Images;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BoardFileTest {
    private static final String SAMPLE = """
            # The bench by the window
            version = 1

            [Büro]
            port = COM5
            transport = h5
            init-baud = 921600
            baud = 3000000
            parity = even
            no-flow-control
            h5-window = 3
            h5-no-crc = true
            firmware = patches\\new.hcd
            boot-timeout = 1.5
            address = 20:81:9A:10:00:02
            reset-dtr = yes
            """;

    @TempDir
    Path folder;

    private BoardFile read(byte[] bytes) throws IOException {
        return BoardFile.read(Files.write(folder.resolve("boards.ini"), bytes));
    }

    private BoardFile read(String text) throws IOException {
        return read(text.getBytes(UTF_8));
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,false,LF", "UTF-8,true,CRLF", "UTF-16LE,true,CRLF", "UTF-16BE,false,CR", "UTF-32LE,true,LF"})
    void everySettingArrivesHoweverTheFileWasSaved(Charset charset, boolean mark, String ending) throws IOException {
        Files.write(Files.createDirectory(folder.resolve("patches")).resolve("new.hcd"), Images.patch(100));
        String text = SAMPLE.replace("\n", ending.replace("CR", "\r").replace("LF", "\n"));
        ControllerOptions options = read(((mark ? "\uFEFF" : "") + text).getBytes(charset))
                .board("BÜRO")
                .options();

        assertThat(options.port()).isEqualTo(Port.serial("COM5", false, true));
        assertThat(options.transport()).isEqualTo(TransportKind.H5);
        assertThat(options.line()).isEqualTo(new LineSettings(921_600, false, LineSettings.Parity.EVEN));
        assertThat(options.baud()).hasValue(3_000_000);
        assertThat(options.h5()).isEqualTo(new H5Settings(3, false, false));
        assertThat(options.firmware().orElseThrow().payloadBytes()).isEqualTo(100);
        assertThat(options.bootTimeout()).isEqualTo(Duration.ofMillis(1500));
        assertThat(options.address()).contains(Address.parse("20:81:9A:10:00:02"));
        assertThat(options.reset()).contains(BoardReset.dtr());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Init_Baud: 921,600                     | init-baud     | 921600
            --baud=3 000 000 ; the most            | baud          | 3000000
            port = "rfc2217://lab:4001"  # rack 2  | port          | rfc2217://lab:4001
            port: \\\\.\\COM12                     | port          | \\\\.\\COM12
            port = “COM3”                          | port          | COM3
            firmware = C:\\new\\t #1.hcd           | firmware      | C:\\new\\t
            firmware = "C:\\new\\t #1.hcd"         | firmware      | C:\\new\\t #1.hcd
            no-dtr  # it is: reset                 | no-dtr        | true
            no-dtr = Off                           | no-dtr        | false
            reset-command = A=1 off ; on # go      | reset-command | A=1 off ; on # go
            reset-command = "relay off; relay on"  | reset-command | relay off; relay on
            reset-command = "my tool" "a b"        | reset-command | "my tool" "a b"
            """)
    void linesAreReadAsPeopleTypeThem(String line, String key, String value) throws IOException {
        assertThat(read(" [ a ] # ours\n\t" + line).board("a").get(key)).contains(value);
    }

    @Test
    void quotesAroundAProgramsPathAreLeftForTheShell() throws IOException {
        Files.createFile(folder.resolve("pulse it.sh"));
        assertThat(read("[a]\nreset-command = './pulse it.sh'").board("a").get("reset-command"))
                .contains("'./pulse it.sh'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            [a]/buad = 1                     | line 2: 'buad' is not a setting of a board. Choose from: port,
            [a]/baud = fast                  | line 2: baud cannot be 'fast'
            [a]/baud = 115.2                 | line 2: baud cannot be '115.2'
            [a]/reset-timeout = 601          | line 2: reset-timeout cannot be '601'
            [a]/transport = h6               | choose from h4, h5
            [a]/port =                       | line 2: port cannot be ''
            [a]/port = x/PORT = y            | line 3: the board a has port twice
            [a]/[A]                          | line 2: there is a board A already
            port = x                         | line 1: 'port = x' belongs to no board
            version = 2/[a]/colour = red     | this release reads only 1
            [a                               | line 1: a board's heading
            [a,b]                            | line 1: a board's name
            [a]/reset-dtr/reset-command = x  | line 1: the board a has both
            [b]/[c]                          | has no board 'a'. It has b, c.
            """)
    void aMistakeIsNamed(String lines, String message) {
        assertThatThrownBy(() -> read(lines.replace('/', '\n')).board("a"))
                .isInstanceOf(BadFileException.class)
                .hasMessageContainingAll("boards.ini", message);
    }

    @Test
    void anUnknownCodePageIsHarmlessInACommentAndRefusedInAValue() throws IOException {
        assertThat(read("# Büro\n[a]\nport = COM5 ; Büro".getBytes(ISO_8859_1))
                        .board("a")
                        .get("port"))
                .contains("COM5");
        assertThatThrownBy(() -> read("[a]\nfirmware = Büro.hcd".getBytes(ISO_8859_1)))
                .hasMessageContainingAll("line 2", "UTF-8");
    }

    @Test
    void damageGivesBoardsOrAnErrorThatNamesTheLine() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 2000; i++) {
            byte[] bytes = SAMPLE.getBytes(UTF_8);
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
            try {
                assertThat(BoardFileParser.parse(folder.resolve("f"), bytes)).hasSize(1);
            } catch (BadFileException e) {
                assertThat(e.getMessage()).contains(", line ").doesNotContainPattern("\\p{Cntrl}");
            }
        }
    }

    @Test
    void oneWayToResetReplacesTheOther() throws IOException {
        BoardSettings board = read("[a]\nport = COM5\nreset-dtr").board("a").with("reset-command", "relay");
        assertThat(board.reset().orElseThrow()).isNotSameAs(BoardReset.dtr());
        assertThat(board.port()).isEqualTo(Port.of("COM5"));
    }

    @Test
    void theUsualPlaceIsNeverInTheCurrentFolder() {
        Path home = folder.toAbsolutePath();
        assertThat(BoardFile.usualPlace(OperatingSystem.LINUX, Map.of("XDG_CONFIG_HOME", ".", "HOME", "" + home)::get))
                .isEqualTo(home.resolve(".config/airoc/boards.ini"));
        assertThat(BoardFile.usualPlace(OperatingSystem.WINDOWS, Map.of("APPDATA", "" + home)::get))
                .isEqualTo(home.resolve("airoc/boards.ini"));
        assertThat(BoardFile.usualPlace(OperatingSystem.LINUX, Map.of("AIROC_BOARDS_FILE", "rig.ini")::get))
                .isEqualTo(Path.of("rig.ini"));
    }
}

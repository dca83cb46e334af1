package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.cli.board.PortsCommand;
import dev.airocbridge.hci.port.PortInfo;
import dev.airocbridge.hci.port.internal.ListedPort;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command on Windows, by what that system would report, and on a Unix machine that is shared or a container. */
class OtherSystemsTest {
    private static PortInfo kitProg(String name, String usbInterface) {
        return new ListedPort(name, "KitProg3 USB-UART", 0x04B4, 0xF166, usbInterface);
    }

    @Test
    void onWindowsTheInterfaceAndNotThePortNumberTellsWhichIsHci() {
        List<PortInfo> ports = List.of(
                kitProg("COM3", "MI_02"), kitProg("COM4", "MI_04"), kitProg("COM5", "MI_04"), kitProg("COM6", "MI_02"));

        assertThat(PortsCommand.table(ports))
                .map(line -> line.replaceFirst(".*probably ", ""))
                .containsExactly("HCI]", "its log]", "its log]", "HCI]");
        assertThat(PortsCommand.document(ports).at("/ports/0/serial_number").asText())
                .isEmpty();
    }

    @Test
    void twoKitsWithOnePortEachAreNotTakenForOneKit() {
        assertThat(PortsCommand.table(List.of(kitProg("COM3", "MI_02"), kitProg("COM4", "MI_02"))))
                .noneMatch(line -> line.contains("probably"));
        assertThat(PortsCommand.table(List.of(kitProg("COM3", ""), kitProg("COM4", ""))))
                .noneMatch(line -> line.contains("probably"));
    }

    @ParameterizedTest
    @CsvSource({
        "sun.stdout.encoding, cp437, windows-1252, IBM437",
        "stdout.encoding, cp850, UTF-8, IBM850",
        "sun.stdout.encoding, cp65001, windows-1252, UTF-8",
        "sun.stderr.encoding, cp437, windows-1252, windows-1252",
        "stdout.encoding, ANSI_X3.4-1968, UTF-8, UTF-8",
        "stdout.encoding, no such, US-ASCII, UTF-8"
    })
    void textIsWrittenInTheConsolesCharset(String property, String value, Charset usual, Charset expected) {
        assertThat(Main.charsetOf("stdout", Map.of(property, value)::get, usual))
                .isEqualTo(expected);
    }

    /** The file stands for one that another user left, which jSerialComm by itself would load or replace. */
    @Test
    @EnabledOnOs(OS.LINUX)
    void aUserWithNoAccountLeavesNothingBehindAndSharesNoNativeLibrary(@TempDir Path root)
            throws IOException, InterruptedException {
        Path shared = Files.createDirectories(root.resolve("tmp/jSerialComm/2.11.4"));
        Path other = Files.writeString(shared.resolve("libjSerialComm.so"), "another user's");
        Path work = Files.createDirectory(root.resolve("work"));
        Path output = root.resolve("output");
        ProcessBuilder command = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Duser.home=?",
                "-Djava.io.tmpdir=" + root.resolve("tmp"),
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "bench",
                "--seconds",
                "0.1",
                "--warmup",
                "0");
        command.environment().keySet().removeAll(List.of("XDG_STATE_HOME", "XDG_CACHE_HOME"));
        command.environment().put("HOME", root.resolve("home").toString());

        int exit = command.directory(work.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start()
                .waitFor();

        assertThat(exit).as(Files.readString(output)).isZero();
        assertThat(other).hasContent("another user's");
        assertThat(root.resolve("tmp").toFile().list()).containsExactly("jSerialComm");
        assertThat(work).isEmptyDirectory();
    }
}

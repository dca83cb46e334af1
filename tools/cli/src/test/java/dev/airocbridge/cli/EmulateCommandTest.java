package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EmulateCommandTest {
    @TempDir
    Path folder;

    @BeforeEach
    void needPtys() {
        assumeTrue(Emulator.supportsPtys());
    }

    @Test
    void theLinksLeadToTheChosenChipAndGoWhenItStops() {
        Path links = folder.resolve("new");
        try (Cli emulate =
                Cli.start("emulate", "--link-dir", links, "--chip", "43455", "--acl-count", 3, "--transport", "h5")) {
            emulate.awaitText("ready");
            ControllerOptions options =
                    ControllerOptions.of(Port.of(links.resolve("board1").toString()));
            try (Controller controller = Controller.open(options.withTransport(TransportKind.H5))) {
                assertThat(controller.info().version().lmpSubversion()).isEqualTo(0x6119);
                assertThat(controller.info().leBuffers().count()).isEqualTo(3);
            }
            Cli.Result result = emulate.stop();
            assertThat(result.exit()).isZero();
            assertThat(result.out().strip()).isEqualTo("ready");
            assertThat(links).isEmptyDirectory();
        }
    }

    @Test
    void strictTurnsABreachIntoExit1() throws IOException {
        try (Cli emulate = Cli.start("emulate", "--link-dir", folder, "--boards", 1, "--strict", "--json")) {
            emulate.awaitText("ready");
            try (ByteChannel channel =
                    Port.of(folder.resolve("board0").toString()).open(LineSettings.DEFAULT)) {
                channel.write(Bytes.parseHex("01 0A 20 01 02"), 5);
                int count = 0;
                for (int tries = 0; count == 0 && tries < 300; tries++) {
                    count = channel.read(new byte[16]);
                }
            }
            Cli.Result result = emulate.stop();
            assertThat(result.exit()).isOne();
            assertThat(result.err()).contains("Advertising_Enable is 0x2");
            assertThat(result.json().at("/boards/0/address").asText()).isEqualTo("00:A0:50:E0:00:01");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--boards 0, --boards must be from 1",
        "--chip 9999, choose from",
        "--frame-loss 0.01, needs --transport h5",
        "--transport h5 --frame-loss 5, 0.01 is 1%",
        "--usb-latency-ms NaN, --usb-latency-ms",
        "--defect rust, dead-receiver",
        "--unplug-every 5, needs --link-dir",
        "--stall-every 0, --stall-every"
    })
    void mistakesAreNamed(String arguments, String message) {
        Cli.Result result = Cli.run((Object[]) ("emulate " + arguments).split(" "));
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err()).contains(message);
    }

    @Test
    void aFileInTheWayIsKept() throws IOException {
        Path file = Files.writeString(folder.resolve("board1"), "notes");
        assertThat(Cli.run("emulate", "--link-dir", folder).exit()).isEqualTo(2);
        assertThat(Cli.run("emulate", "--link-dir", file).exit()).isEqualTo(2);
        assertThat(file).hasContent("notes");
        assertThat(folder.toFile().list()).containsExactly("board1");
    }
}

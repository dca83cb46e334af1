package dev.airocbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.BootMode;
import dev.airocbridge.emulator.Defect;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.hci.airoc.HexImage;
import dev.airocbridge.hci.testing.Images;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FirmwareCommandTest {
    private static final byte[] CODE = Images.code(1000);
    private static final byte[] APPLICATION = Images.hex(Images.hexRange(0x50_1400, CODE));

    private final Emulator emulator = Emulator.realTime();

    @TempDir
    Path folder;

    @AfterEach
    void unplug() {
        emulator.close();
    }

    private Path file(String name, byte[] content) throws IOException {
        return Files.write(folder.resolve(name), content);
    }

    private Board board(BoardOptions.Builder options) {
        assumeTrue(Emulator.supportsPtys());
        return emulator.addBoard(options.lenient(true).build());
    }

    @Test
    void inspectGivesTheFixedKeys() throws IOException {
        byte[] patch = Bytes.parseHex("4C FC 07 00 D2 46 80 01 02 03  4E FC 04 00 D2 46 90  4E FC 04 FF FF FF FF");
        JsonNode json =
                Cli.run("firmware", "inspect", file("p.hcd", patch), "--json").json();
        assertThat(json.get("records").intValue()).isEqualTo(3);
        assertThat(json.get("launches").intValue()).isEqualTo(2);
        assertThat(json.get("payload_bytes").intValue()).isEqualTo(3);
        assertThat(json.get("sha256").textValue())
                .isEqualTo("5328d8e93f79995016da23785f7e1d41009024535dcd877da3008af7d86c17a3");
    }

    @Test
    void aBadFileIsNamedAndTheBoardHearsNothing() throws IOException {
        Board board = board(BoardOptions.builder());
        String port = board.openPty().name();
        Map<String, byte[]> files = Map.of(
                "cut off", Arrays.copyOf(Images.patch(1000), 700),
                "empty", new byte[0],
                "web page", "<!DOCTYPE html>".getBytes(UTF_8),
                "LFS pointer", "version https://git-lfs.github.com/spec/v1\n".getBytes(UTF_8),
                "Intel HEX", APPLICATION);
        for (Map.Entry<String, byte[]> bad : files.entrySet()) {
            Path path = file("bad.hcd", bad.getValue());
            for (Cli.Result result : new Cli.Result[] {
                Cli.run("firmware", "load", path, "--port", port),
                Cli.run("bringup", "--firmware", path, "--port", port)
            }) {
                assertThat(result.exit()).isEqualTo(2);
                assertThat(result.err()).contains("bad.hcd", bad.getKey());
            }
        }
        assertThat(board.commands()).isEmpty();
    }

    @Test
    void loadLeavesThePatchInRamAndExitsWithOneIfItDoesNotTake() throws IOException {
        Board board = board(BoardOptions.builder());
        Object[] command = {
            "firmware",
            "load",
            file("p.hcd", Images.patch(1000)),
            "--port",
            board.openPty().name(),
            "--json"
        };
        Cli.Result result = Cli.run(command);
        assertThat(result.exit()).as(result.err()).isZero();
        assertThat(result.json().get("outcome").textValue()).isEqualTo("applied");
        assertThat(result.err()).contains("100%");
        assertThat(board.memory(Images.PATCH_ADDRESS, CODE.length)).isEqualTo(CODE);

        board.restart(BootMode.HCI);
        board.faults().set(Defect.IGNORES_PATCH, true);
        assertThat(Cli.run(command).exit()).isEqualTo(1);
    }

    @Test
    void flashTakesHexAsWindowsSavesItAndGuardsTheFactorySection() throws IOException {
        Board board = board(BoardOptions.builder().bootMode(BootMode.DOWNLOAD));
        String port = board.openPty().name();
        byte[] factory = board.memory(0x50_0000, 16);
        String text = Images.hexRange(0x50_0000, new byte[16]) + new String(APPLICATION, UTF_8);
        Path image =
                file("app.hex", ("\uFEFF" + text.toLowerCase(Locale.ROOT).replace("\n", "\r\n\r\n")).getBytes(UTF_8));
        Path minidriver = file("mini.hex", Images.hex(Images.hexRange(0x27_0400, Images.code(64))));

        assertThat(Cli.run("firmware", "flash", image, "--minidriver", minidriver, "--port", port)
                        .exit())
                .isEqualTo(2);
        assertThat(board.commands()).isEmpty();

        Cli.Result result =
                Cli.run("firmware", "flash", image, "--minidriver", minidriver, "--port", port, "--skip-factory");
        assertThat(result.exit()).as(result.err()).isZero();
        assertThat(result.out()).contains("1000 bytes", "verified");
        assertThat(board.memory(0x50_1400, CODE.length)).isEqualTo(CODE);
        assertThat(board.memory(0x50_0000, 16)).isEqualTo(factory);
    }

    @Test
    void aForcedEraseIsNotCalledVerifiedAndThePrintedCommandPutsTheFactorySectionBack() throws IOException {
        Board board =
                board(BoardOptions.builder().bootMode(BootMode.DOWNLOAD).defects(Defect.LOADER_HANGS_BEFORE_RESET));
        String port = board.openPty().name();
        byte[] factory = board.memory(0x50_0000, 1024);
        Path image = file("app.hex", Images.hex(Images.hexRange(0x50_1400, Images.application(100))));
        Path minidriver = file("mini.hex", Images.hex(Images.hexRange(0x27_0400, Images.code(64))));
        assertThat(Cli.run("hci", "reset", "--port", port).exit()).isZero();

        Cli.Result erased = Cli.run(
                "firmware",
                "flash",
                image,
                "--minidriver",
                minidriver,
                "--port",
                port,
                "--erase-chip",
                "--force",
                "--state-dir",
                folder);
        assertThat(erased.exit()).as(erased.err()).isZero();
        assertThat(erased.out()).contains("not expected to boot").doesNotContain("verified");
        String putBack = erased.err()
                .lines()
                .filter(line -> line.startsWith("  airoc "))
                .findFirst()
                .orElseThrow();
        Cli.Result restored =
                Cli.run((Object[]) (putBack.substring("  airoc ".length()) + " --state-dir " + folder).split(" "));
        assertThat(restored.exit()).as(restored.err()).isZero();

        Path copy = folder.resolve("copy.hex");
        JsonNode read = Cli.run(
                        "firmware",
                        "read",
                        copy,
                        "--minidriver",
                        minidriver,
                        "--port",
                        port,
                        "--from",
                        "0x500000",
                        "--length",
                        1024,
                        "--json")
                .json();
        assertThat(read.get("chip").textValue()).isEqualTo("CYW20819");
        assertThat(read.get("read_bytes").intValue()).isEqualTo(1024);
        assertThat(HexImage.read(copy).segments().get(0).data()).isEqualTo(factory);
    }

    @ParameterizedTest
    @CsvSource({
        "out.hex,--from,500000,with 0x",
        "out.hex,--length,-1,number of bytes",
        "out.hex,--length,0,the length",
        "out.hex,--length,0xFFFFFFFF,the length",
        "mini.hex,--length,1,different files",
        "none/out.hex,--length,1,no folder"
    })
    void readRefusesWrongUsageBeforeThePortIsOpened(String out, String option, String value, String message)
            throws IOException {
        Path minidriver = file("mini.hex", Images.hex(Images.hexRange(0x27_0400, Images.code(64))));
        Cli.Result result = Cli.run(
                "firmware",
                "read",
                folder.resolve(out),
                "--minidriver",
                minidriver,
                option,
                value,
                "--port",
                folder.resolve("none"));
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err()).contains(message);
    }
}

package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.ScanOptions;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.host.BleHost;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code serve}, {@code scan}, {@code gatt} and the shell on chips with and without extended advertising. */
class ExtendedAdvertisingCommandsTest {
    @TempDir
    private Path folder;

    @AutoClose
    private final Emulator emulator = Emulator.realTime();

    private String port(ChipModel chip) {
        return emulator.addBoard(BoardOptions.builder().chip(chip).unpaced(true).build())
                .openPty()
                .name();
    }

    private Cli start(String port, String words, Object... more) {
        return Cli.start(Stream.of(words.split(" "), more, new Object[] {"--port", port, "--state-dir", folder})
                .flatMap(Arrays::stream)
                .toArray());
    }

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    @Test
    void aDeviceOnTheCodedPhyIsListedAndFoundByItsName() throws IOException {
        Path table = file("db.c", "const uint8_t gatt_database[] = { PRIMARY_SERVICE_UUID16(0x20, 0x180F) };");
        String port = port(ChipModel.CYW20829);
        try (Cli serve =
                start(port(ChipModel.CYW20829), "serve --name Far --adv-phy coded --tx-power 20 --db", table)) {
            serve.awaitText("set 0: extended, on Coded, at 10 dBm");
            try (Cli scan = start(port, "scan --seconds 60 --json-lines")) {
                scan.awaitText("\"extended\":true,\"phy\":\"Coded\",\"truncated\":false,\"set\":0,\"radio_power\":10");
            }
            assertThat(start(port, "scan --seconds 0.2 --phy 1m").await().out()).contains("No devices");
            assertThat(start(port, "gatt dump --peer Far").await().out()).contains("Battery");
        }
    }

    @Test
    void theShellBroadcastsBesideItsConnectableSet() throws IOException {
        String data = ("C8FF" + "AB".repeat(199)).repeat(3);
        Path script = file(
                "script",
                "advertise Near\nadvertise --set 1 --tx-power -5 --data " + data + "\nwait connected --timeout 60\n");
        try (Cli shell = start(port(ChipModel.CYW20829), "shell", script);
                BleHost host = BleHost.open(emulator.addBoard(
                                BoardOptions.builder().chip(ChipModel.CYW20829).build())
                        .port())) {
            ScanResult found = host.find(ScanOptions.defaults().matching(ScanResult::isExtended), Duration.ofMinutes(1))
                    .await();
            assertThat(found.advertisement().toBytes()).isEqualTo(Bytes.parseHex(data));
            host.connect(found.address());
            assertThat(shell.await().out()).contains("broadcasting 603 bytes at", "set 1: extended, on 1M, at -5 dBm");
        }
    }

    @Test
    void anOlderChipSaysWhatItLacks() {
        Cli.Result result = start(port(ChipModel.CYW20819), "scan --phy coded").await();
        assertThat(result.exit()).isNotZero();
        assertThat(result.err()).contains("the chip has no extended advertising, so it cannot scan on the Coded PHY");
    }
}

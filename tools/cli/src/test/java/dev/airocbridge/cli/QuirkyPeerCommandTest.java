package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.airocbridge.emulator.Board;
import dev.airocbridge.emulator.BoardOptions;
import dev.airocbridge.emulator.Emulator;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the commands show and advise when the peer bends the rules. */
class QuirkyPeerCommandTest {
    private final Emulator emulator = Emulator.realTime();
    private final QuirkyPeer peer = new QuirkyPeer(addBoard());
    private final String port = addBoard().openPty().name();

    @TempDir
    Path stateDir;

    @BeforeAll
    static void needsPtys() {
        assumeTrue(Emulator.supportsPtys());
    }

    @AfterEach
    void close() {
        try (emulator) {
            peer.close();
        }
    }

    private Board addBoard() {
        return emulator.addBoard(BoardOptions.builder().unpaced(true).build());
    }

    private Cli.Result run(int exit, String command) {
        List<Object> words = new ArrayList<>(List.of(command.split(" ")));
        words.addAll(List.of("--port", port, "--state-dir", stateDir));
        if (!command.startsWith("scan")) {
            words.addAll(List.of("--peer", peer.address() + "/public", "--interval-ms", "7.5"));
        }
        Cli.Result result = Cli.run(words.toArray());
        assertThat(result.exit()).as(result.err()).isEqualTo(exit);
        return result;
    }

    @Test
    void subscribeAndBenchListenWithoutACccd() {
        peer.remove(7).keepSending("1B 06 00 C0 DE");
        for (String choice : List.of("", " --uuid ffe1", " --handle 6")) {
            Cli.Result result = run(0, "gatt subscribe --count 1" + choice);
            assertThat(result.out()).contains("0x0006  c0de");
            assertThat(result.err()).containsPattern("warning: .*CCCD");
        }
        assertThat(run(0, "bench --characteristic ffe1 --seconds 0.5 --warmup 0")
                        .err())
                .contains("CCCD");
    }

    @Test
    void dumpListsWhatItFoundDespiteRefusalsAndAnIgnoredSearch() {
        peer.answer("10 01 00 FF FF 01 28", QuirkyPeer.SILENCE)
                .answer("04 08 00 FF FF", "01 04 08 00 01")
                .answer("08 01 00 FF FF 02 28", "01 08 01 00 06");
        Cli.Result result = run(0, "gatt dump");
        assertThat(result.out()).contains("0x0006  ffe1", "0x0007  2902");
        assertThat(result.err())
                .contains("(04 08 00 FF FF): invalid handle (0x01)", "(08 01 00 FF FF 02 28): request not supported");
    }

    @Test
    void theAdviceForAPeerThatCannotTakeExchangeMtuWorks() {
        peer.answer("02", QuirkyPeer.HANG_UP).keepSending("1B 06 00 C0 DE");
        for (String command : List.of("gatt read --handle 6", "bench --characteristic ffe1 --seconds 0.5 --warmup 0")) {
            assertThat(run(1, command).err())
                    .contains("Exchange MTU Request", "(0x13)", "--mtu 23")
                    .doesNotContain("connection id");
            run(0, command + " --mtu 23");
        }
    }

    @Test
    void theAdviceForAPeerThatCannotTakeTheSearchForIncludesWorks() {
        peer.answer("08 01 00 FF FF 02 28", QuirkyPeer.HANG_UP);
        assertThat(run(1, "gatt dump").err()).contains("(08 01 00 FF FF 02 28)", "--no-include-search");
        assertThat(run(0, "gatt dump --no-include-search").out()).contains("0x0006  ffe1", "0x0007  2902");
        peer.keepSending("1B 06 00 C0 DE");
        run(0, "bench --characteristic ffe1 --seconds 0.5 --warmup 0 --no-include-search");
    }

    @Test
    void dumpListsTheDatabaseThoughThePeerHangsUpOnARead() throws IOException {
        peer.answer("0A 06 00", QuirkyPeer.HANG_UP);
        Path script = Files.writeString(stateDir.resolve("script"), "connect " + peer.address() + "/public\ndump\n");
        Cli.Result inShell = Cli.run("shell", "--port", port, "--state-dir", stateDir, "--interval-ms", "7.5", script);
        assertThat(inShell.exit()).isOne();
        for (Cli.Result result : List.of(inShell, run(1, "gatt dump"))) {
            assertThat(result.out()).contains("0x0006  ffe1", "0x0007  2902");
            assertThat(result.err()).contains("Read Request (0A 06 00) got no answer");
        }
    }

    @Test
    void writesGoOnWithoutTheProperty() {
        assertThat(run(0, "gatt write --uuid ffe1 --no-response 01").err())
                .contains("does not declare the property 'write without response'");
        assertThat(run(0, "bench --mode write --characteristic ffe1 --seconds 0.2 --warmup 0")
                        .err())
                .contains("does not declare the property 'write without response'");
        assertThat(peer.received)
                .contains("52 06 00 01")
                .filteredOn(pdu -> pdu.startsWith("52"))
                .hasSizeGreaterThan(1);
    }

    @Test
    void scanLeavesNoStructureOut() {
        peer.advertise(Advertising.builder()
                .raw(
                        AdvertisingData.parse(Bytes.parseHex("05 FF 33 01 A1 A2 04 16 0F 18 01 03 24 17 2F")),
                        AdvertisingData.parse(Bytes.parseHex("05 FF 33 01 C1 C2 04 16 0F 18 02"))));
        assertThat(run(0, "scan --seconds 1").out())
                .contains("0x0133: a1a2", "0x0133: c1c2", "): 01", "): 02", "AD type 0x24: 172f");
        JsonNode device = run(0, "scan --seconds 1 --json").json().at("/devices/0");
        assertThat(device.at("/manufacturer_data/0x0133").asText()).isEqualTo("a1a2c1c2");
        assertThat(device.at("/manufacturer_data_parts/0x0133")).hasToString("[\"a1a2\",\"c1c2\"]");
        assertThat(device.at("/service_data/180f").asText()).isEqualTo("0102");
    }
}

package dev.airocbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.cli.common.GattText;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GattUsageTest {
    @TempDir
    Path state;

    /** The port does not exist, so exit 2 shows that it was never opened. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            gatt dump                                            | --peer is missing
            gatt dump --peer 20:81:9A:10:00                      | is not a device address
            gatt dump --peer Tag --bredr                         | takes an address
            gatt dump --peer Tag --mtu 22                        | --mtu must be from 23
            gatt dump --peer Tag --eatt 6                        | --eatt must be
            gatt dump --peer Tag --connect-timeout NaN           | --connect-timeout must be
            gatt read --peer Tag                                 | --handle or --uuid is missing
            gatt read --peer Tag --handle 0                      | is not a handle
            gatt read --peer Tag --handle 10000                  | is not a handle
            gatt read --peer Tag --uuid nonsense                 | is not a UUID
            gatt read --peer Tag --handle 3 --uuid 2a19          | cannot be combined
            gatt write --peer Tag --handle 3                     | give the value once
            gatt write --peer Tag --handle 3 01 --text a         | give the value once
            gatt write --peer Tag --handle 3 0g                  | is not hex
            gatt write --peer Tag --handle 3 --offset 512 01     | length must be from 0 to 0
            gatt write --peer Tag --handle 3 --signed --reliable 01 | send one command
            gatt subscribe --peer Tag --count 0                  | at least 1
            scan --seconds 0                                     | --seconds must be
            """)
    void wrongUsageIsExplainedBeforeThePortIsOpened(String command, String message) {
        Cli.Result result = Cli.run(Stream.concat(
                        Stream.of(command.split(" ")),
                        Stream.of("--port", state.resolve("absent"), "--state-dir", state))
                .toArray());
        assertThat(result.err()).contains(message);
        assertThat(result.exit()).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"2a", "2A", "0x2a", "0X002A", "002a", "00:2A", "00-2a", "00 2A"})
    void aHandleIsHexHoweverItIsTyped(String text) {
        assertThat(new GattText.Handle().convert(text)).isEqualTo(0x2A);
    }
}

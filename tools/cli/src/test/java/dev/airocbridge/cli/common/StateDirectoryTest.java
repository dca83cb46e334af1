package dev.airocbridge.cli.common;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.port.internal.OperatingSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StateDirectoryTest {
    @ParameterizedTest
    @CsvSource({
        "LINUX, HOME, set/.local/state/airoc",
        "LINUX, XDG_STATE_HOME, set/airoc",
        "LINUX, LOCALAPPDATA, account/.local/state/airoc",
        "MACOS, HOME, set/Library/Application Support/airoc",
        "MACOS, XDG_STATE_HOME, account/Library/Application Support/airoc",
        "WINDOWS, LOCALAPPDATA, set/airoc",
        "WINDOWS, HOME, account/AppData/Local/airoc"
    })
    void eachSystemHasItsPlace(OperatingSystem system, String variable, String expected, @TempDir Path root) {
        Map<String, String> environment = Map.of(variable, root.resolve("set").toString());

        assertThat(StateDirectory.usual(system, root.resolve("account").toString(), environment::get))
                .isEqualTo(root.resolve(expected));
    }

    @Test
    void bondsUnderTheAccountsHomeStayInUseUnlessHomeHasItsOwn(@TempDir Path root) throws IOException {
        Map<String, String> environment = Map.of("HOME", root.resolve("set").toString());
        for (String home : List.of("account", "set")) {
            Path place = Files.createDirectories(root.resolve(home).resolve(".local/state/airoc"));
            Files.createFile(place.resolve("bonds.json"));

            assertThat(StateDirectory.usual(
                            OperatingSystem.LINUX, root.resolve("account").toString(), environment::get))
                    .isEqualTo(place);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "relative"})
    void aUserWithoutAHomeIsAskedForAPlace(String home) {
        assertThatThrownBy(() -> StateDirectory.usual(OperatingSystem.LINUX, "?", Map.of("HOME", home)::get))
                .hasMessageContaining("--state-dir");
    }
}

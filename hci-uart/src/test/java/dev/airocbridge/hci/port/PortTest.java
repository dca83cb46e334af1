package dev.airocbridge.hci.port;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.port.internal.ListedPort;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PortTest {
    @ParameterizedTest
    @CsvSource({
        "2, false, does not exist",
        "13, false, dialout",
        "11, false, is in use",
        "16, false, is in use",
        "25, false, cannot be used",
        "2, true, does not exist",
        "5, true, is in use"
    })
    void eachSystemErrorGetsItsAdvice(int code, boolean windows, String advice) {
        Kind kind = SerialDevice.classify(code, windows);
        assertThat(SerialDevice.failure("P", kind, "")).hasMessageContaining(advice);
    }

    @ParameterizedTest
    @CsvSource({"COM5, PORT_BUSY", "com5, PORT_BUSY", "\\\\.\\COM5, PORT_BUSY", "COM50, PORT_MISSING"})
    void onWindowsAPortThatThisProcessHasOpenIsBusy(String name, Kind expected) {
        boolean listed = SerialDevice.isListed(name, List.of(new ListedPort("COM5", "", -1, -1, "")));
        assertThat(SerialDevice.classify(2, true, listed)).isEqualTo(expected);
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aMistypedPathDoesNotOpenTheDeviceOfThatName(@TempDir Path folder) {
        assertThatThrownBy(() -> Port.of(folder.resolve("null").toString()).open(LineSettings.DEFAULT))
                .hasMessageContaining("does not exist");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void anOrdinaryFileIsLeftAlone(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("patch.hcd"), "kept");
        assertThatThrownBy(() -> Port.of(file.toString()).open(LineSettings.DEFAULT))
                .hasMessageContaining("is a file");
        assertThat(file).hasContent("kept");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " ", "tcp:", "tcp:host", "tcp:host:0", "tcp:host:65536", "tcp::4000"})
    void aMalformedNameIsRefusedBeforeAnythingIsOpened(String name) {
        assertThatThrownBy(() -> Port.of(name)).isInstanceOf(IllegalArgumentException.class);
    }
}

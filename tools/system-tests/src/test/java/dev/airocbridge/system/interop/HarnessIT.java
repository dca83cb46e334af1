package dev.airocbridge.system.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.hci.util.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The harness must be able to fail, or the tests that use it prove nothing. */
@Interop
class HarnessIT {
    @Test
    void guestRunsCommandsAndReportsTheirFailures() {
        LinuxPeer linux = LinuxPeer.withControllers(1);
        try (linux) {
            assertThat(linux.address()).isEqualTo(linux.controllerAddress(1));
            assertThat(linux.run("btmgmt power on")).contains("powered");
            assertThatThrownBy(() -> linux.run("echo the cause; false; echo never"))
                    .hasMessageContaining("status 1")
                    .hasMessageEndingWith("the cause\n");
            try (Program echo = linux.start("cat")) {
                assertThat(echo.send("it's  $HOME").await("it.*\\n").group()).isEqualTo("it's  $HOME\n");
            }
            assertThatThrownBy(() -> linux.start("true").await("absent")).hasMessageContaining("ended without");
        }
        Tshark.assertWellFormed(linux.capture());
    }

    @Test
    void tsharkRejectsATruncatedReadRequest() throws IOException {
        Path capture = Workspace.newFolder("capture").resolve("bad.btsnoop");
        Files.write(
                capture,
                Bytes.parseHex(
                        "6274736e6f6f7000 00000001 000003ea" // H4
                                + "0000000b 0000000b 00000000 00000000 00e2000000000000 02 4020 0600 0200 0400 0a 01"));
        assertThatThrownBy(() -> Tshark.assertWellFormed(capture)).hasMessageContaining("malformed packets");
    }
}

package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.airocbridge.hci.port.ByteChannel;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.Port;
import dev.airocbridge.hci.util.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RealTimeTest {
    private static final String RESET = "01 03 0C 00";
    private static final String RESET_DONE = "04 0E 04 01 03 0C 00";

    /** Each empty read takes 100 ms. */
    private static String ask(ByteChannel channel, String command, int emptyReads) throws IOException {
        byte[] bytes = Bytes.parseHex(command);
        channel.write(bytes, bytes.length);
        ByteArrayOutputStream reply = new ByteArrayOutputStream();
        byte[] buffer = new byte[64];
        for (int empty = 0; reply.size() < 7 && empty < emptyReads; ) {
            int count = channel.read(buffer);
            reply.write(buffer, 0, count);
            empty += count == 0 ? 1 : 0;
        }
        return Bytes.hex(reply.toByteArray());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void hostsComeAndGoAndMustUseTheChipsRate(boolean pty) throws IOException {
        assumeTrue(!pty || Emulator.supportsPtys());
        boolean slow = pty && OS.MAC.isCurrentOs(); // its ptys stop at 230400
        try (Emulator emulator = Emulator.realTime()) {
            Board board = emulator.addBoard();
            Port port = pty ? board.openPty() : board.port();
            try (ByteChannel channel = port.open(LineSettings.DEFAULT)) {
                assertThat(ask(channel, RESET, 200)).isEqualTo(RESET_DONE);
                assertThat(ask(channel, "01 18 FC 06 00 00 " + (slow ? "00 84 03 00" : "C0 C6 2D 00"), 200))
                        .isEqualTo("04 0E 04 01 18 FC 00");
                assertThat(ask(channel, RESET, 2)).isEmpty();
            }
            try (ByteChannel channel = port.open(LineSettings.DEFAULT.withBaud(slow ? 230_400 : 3_000_000))) {
                assertThat(ask(channel, RESET, 200)).isEqualTo(RESET_DONE);
                emulator.close();
                assertThatThrownBy(() -> ask(channel, RESET, 200)).isInstanceOf(IOException.class);
            }
        }
    }

    @Test
    void aLinkFollowsThePtyThroughAReplugAndSparesOtherFiles(@TempDir Path folder) throws IOException {
        assumeTrue(Emulator.supportsPtys());
        Path link = Files.createSymbolicLink(folder.resolve("board0"), folder.resolve("stale"));
        Path file = Files.writeString(folder.resolve("notes"), "keep");
        try (Emulator emulator = Emulator.realTime()) {
            Board board = emulator.addBoard();
            assertThatThrownBy(() -> board.openPty(file)).hasMessageContaining("not a symbolic link");
            Port port = board.openPty(link);
            board.faults().unplug();
            assertThat(Files.isSymbolicLink(link)).isFalse();
            board.faults().replug();
            try (ByteChannel channel = port.open(LineSettings.DEFAULT)) {
                assertThat(ask(channel, RESET, 200)).isEqualTo(RESET_DONE);
            }
        }
        assertThat(folder.toFile().list()).containsExactly("notes");
    }

    /** With BRKINT, Linux would throw away unread input at a break, and copy all input byte by byte. */
    @Test
    void aSerialPortStaysRawThroughChangesOfItsSettings() throws IOException {
        assumeTrue(OS.LINUX.isCurrentOs() && Emulator.supportsPtys());
        try (Emulator emulator = Emulator.realTime()) {
            Port port = emulator.addBoard().openPty();
            try (ByteChannel channel = port.open(LineSettings.DEFAULT)) {
                assertThat(terminalFlags(port)).contains("-brkint", "-parmrk", "-istrip");
                assertThat(channel.configure(LineSettings.DEFAULT.withBaud(3_000_000)))
                        .isTrue();
                assertThat(terminalFlags(port)).contains("-brkint", "3000000");
            }
        }
    }

    private static String[] terminalFlags(Port port) throws IOException {
        Process stty = new ProcessBuilder("stty", "-a", "-F", port.name()).start();
        return new String(stty.getInputStream().readAllBytes(), StandardCharsets.US_ASCII).split("\\s");
    }

    @Test
    void aPtyCanIgnoreTheRate() throws IOException {
        assumeTrue(Emulator.supportsPtys());
        try (Emulator emulator = Emulator.realTime()) {
            Port port = emulator.addBoard(
                            BoardOptions.builder().ignoreBaud(true).build())
                    .openPty();
            try (ByteChannel channel = port.open(LineSettings.DEFAULT.withBaud(9600))) {
                assertThat(ask(channel, RESET, 200)).isEqualTo(RESET_DONE);
            }
        }
    }
}

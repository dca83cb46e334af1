package dev.airocbridge.hci.port;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.probe.Probe;
import dev.airocbridge.hci.util.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against a server on loopback that greets as ser2net or pyserial does, and echoes data. */
class Rfc2217Test {
    private static final String SER2NET = "fffb03 fffd03 fffb01 fffe01 fffd00 fffb00 fffd2c";
    private static final String PYSERIAL = "fffb01 fffb03 fffd00 fffb2c fffd2c fffb00";
    private static final HexFormat HEX = HexFormat.of();

    private final ServerSocket listener = new ServerSocket(0, 0, InetAddress.getByName("127.0.0.1"));
    private final String address = "127.0.0.1:" + listener.getLocalPort();
    private final Port port = Port.of("rfc2217://" + address);

    /** Each command in hex, as it was on the wire between its option and its end. */
    private final List<String> commands = new CopyOnWriteArrayList<>();

    private volatile UnaryOperator<String> answer = Rfc2217Test::confirm;

    Rfc2217Test() throws IOException {}

    @AfterEach
    void stop() throws IOException {
        listener.close();
    }

    private static String confirm(String command) {
        return "fffa2c%02x%sfff0".formatted(HexFormat.fromHexDigits(command, 0, 2) + 100, command.substring(2));
    }

    private void serve(String greeting, boolean hangUp) {
        Thread server = new Thread(() -> {
            while (!listener.isClosed()) {
                try (Socket client = listener.accept()) {
                    client.setTcpNoDelay(true);
                    client.getOutputStream().write(Bytes.parseHex(greeting));
                    if (hangUp) {
                        client.shutdownOutput();
                        client.getInputStream().transferTo(OutputStream.nullOutputStream());
                    }
                    talk(client.getInputStream(), client.getOutputStream());
                } catch (IOException e) {
                    // The client or the test has left.
                }
            }
        });
        server.setDaemon(true);
        server.start();
    }

    private void talk(InputStream in, OutputStream out) throws IOException {
        for (int value = in.read(); value >= 0; value = in.read()) {
            int command = value == 0xFF ? in.read() : 0;
            if (command == 0 || command == 0xFF) {
                out.write(command == 0 ? new byte[] {(byte) value} : new byte[] {-1, -1});
            } else if (command > 0xFA) {
                in.skipNBytes(1);
            } else if (command == 0xFA) {
                String hex = "";
                while (!hex.endsWith("fff0")) {
                    hex += HEX.toHexDigits((byte) in.read());
                }
                commands.add(hex.substring(2, hex.length() - 4));
                out.write(HEX.parseHex(answer.apply(commands.get(commands.size() - 1))));
            }
        }
    }

    private static byte[] read(ByteChannel channel, int length) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        byte[] buffer = new byte[7];
        while (all.size() < length) {
            all.write(buffer, 0, channel.read(buffer));
        }
        return all.toByteArray();
    }

    @ParameterizedTest
    @ValueSource(strings = {SER2NET, PYSERIAL})
    void everyBytePassesAndTheBannerDoesNot(String greeting) throws IOException {
        serve(greeting + " 68 69 0d 0a", false);
        byte[] data = new byte[512];
        for (int i = 0; i < data.length; i++) {
            data[i] = (byte) (i / 2);
        }
        try (ByteChannel channel = port.open(LineSettings.DEFAULT)) {
            assertThat(commands).containsSubsequence("0508", "010001c200", "0301", "050b", "0503", "0208");
            channel.write(data, data.length);
            assertThat(channel.configure(LineSettings.DEFAULT.withBaud(3_000_000)))
                    .as("with data ahead of the answer, and nobody reading")
                    .isTrue();
            assertThat(commands).contains("01002dc6c0");
            assertThat(read(channel, data.length)).isEqualTo(data);
        }
    }

    @Test
    void aSpeedIsTakenOnlyIfTheServerConfirmsIt() {
        serve(SER2NET, false);
        try (ByteChannel channel = port.open(LineSettings.DEFAULT)) {
            assertThat(channel.configure(LineSettings.DEFAULT.withBaud(0x1_00FF)))
                    .isTrue();
            assertThat(commands).contains("01000100ffff");
            answer = command -> confirm(command.startsWith("01") ? "0100002580" : command);
            assertThat(channel.configure(LineSettings.DEFAULT.withBaud(4_000_000)))
                    .isFalse();
            answer = command -> command.startsWith("01") ? "" : confirm(command);
            assertThat(channel.configure(LineSettings.DEFAULT.withBaud(9600))).isFalse();
        }
    }

    @Test
    void modemLinesAreSetByHandOnlyWithoutFlowControl() {
        serve(SER2NET, false);
        LineSettings plain = new LineSettings(115_200, false, LineSettings.Parity.EVEN);
        try (ByteChannel channel = Port.serial(port.name(), false, true).open(plain)) {
            assertThat(commands).containsSubsequence("0509", "0303", "0501", "050b");
            commands.clear();
            assertThat(channel.setRts(false)).isTrue();
            assertThat(channel.setDtr(true)).isTrue();
            channel.configure(plain);
            assertThat(commands).containsSubsequence("050c", "0508", "050b");

            assertThat(channel.isHeldOff()).isFalse();
            answer = command -> "fffa2c6b01fff0" + confirm(command);
            channel.configure(LineSettings.DEFAULT);
            assertThat(channel.isHeldOff()).isTrue();
            answer = command -> "fffa2c6b11fff0" + confirm(command);
            channel.configure(LineSettings.DEFAULT);
            assertThat(channel.isHeldOff()).isFalse();
        }
    }

    @Test
    void aPtyBehindTheServerHasNoLinesAndHoldsNothingOff() {
        answer = command -> command.matches("050[89bc]") ? "fffa2c6b00fff0" : confirm(command);
        serve(SER2NET, false);
        try (ByteChannel channel = port.open(LineSettings.DEFAULT)) {
            assertThat(channel.setDtr(false)).isFalse();
            assertThat(channel.isHeldOff()).isFalse();
        }
    }

    private ControllerException refusal() {
        return catchThrowableOfType(ControllerException.class, () -> port.open(LineSettings.DEFAULT));
    }

    @Test
    void aServerThatTurnsUsAwayIsQuotedAsText() {
        serve(SER2NET + HEX.formatHex("Port already in use\033[2J\r\n".getBytes(StandardCharsets.US_ASCII)), true);
        ControllerException refusal = refusal();
        assertThat(refusal.kind()).isEqualTo(Kind.PORT_BUSY);
        assertThat(refusal.getMessage()).contains("'Port already in use").doesNotContain("\033");
    }

    @Test
    void plainTelnetIsRefused() {
        serve("fffb03 fffe2c", false);
        assertThat(refusal()).hasMessageContaining("telnet(rfc2217)");
    }

    @ParameterizedTest
    @ValueSource(strings = {SER2NET, PYSERIAL})
    void aTcpPortSaysWhatToUseForTelnet(String greeting) {
        serve(greeting, false);
        ControllerOptions options = ControllerOptions.of(Port.of("tcp:" + address));
        assertThatThrownBy(() -> Controller.open(options)).hasMessageContaining("rfc2217://" + address);
        assertThatThrownBy(() -> Probe.run(options)).hasMessageContaining("rfc2217://" + address);
    }

    @ParameterizedTest
    @ValueSource(strings = {"rfc2217://[::1]:4000", "RFC2217://lab:1/", "rfc2217://lab:2?ign_set_control&timeout=3.0"})
    void takesPyserialsSpellings(String name) {
        assertThat(Port.of(name).name()).isEqualTo(name);
    }

    @ParameterizedTest
    @ValueSource(strings = {"rfc2217://lab", "rfc2217:lab:1", "rfc2217://:1", "rfc2217://lab:65536", "rfc2217://a:1?x"})
    void refusesAMalformedName(String name) {
        assertThatIllegalArgumentException().isThrownBy(() -> Port.of(name));
    }
}

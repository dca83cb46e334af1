package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ApplicationTest extends Rig {
    private static final String STARTED = "19 05 00 00 00";
    private static final String PING = "19 01 FF 01 00 AA";

    private RawHost running(BootMode mode, ApplicationTrait... traits) {
        RawHost host = open(BoardOptions.builder().bootMode(mode).applicationTraits(traits));
        host.framed = false;
        return host.at(3_000_000);
    }

    private static String heard(RawHost host) {
        return Bytes.hex(host.listen(Duration.ofMillis(100)));
    }

    private static String answer(RawHost host, String hex) {
        host.write(hex);
        return heard(host);
    }

    @Test
    void unknownCommandsGetSilenceAndResetGetsAStatusFirst() {
        RawHost host = running(BootMode.APPLICATION);
        assertThat(heard(host)).isEqualTo(STARTED);
        assertThat(answer(host, "19 10 08 05 00 01 1D 20 01 00")).isEmpty();
        assertThat(answer(host, "19 01 00 00 00")).isEqualTo("19 01 00 01 00 00 " + STARTED);
    }

    @Test
    void anApplicationWithoutCommandsOnlyTraces() {
        RawHost host = running(BootMode.APPLICATION, ApplicationTrait.NO_COMMANDS);
        assertThat(answer(host, PING + " 19 02 FF 00 00")).isEmpty();
        host.board.application().trace("hi\n");
        host.board.application().traceHci(false, Bytes.parseHex("01 03 0C 00"));
        assertThat(heard(host)).isEqualTo("19 02 00 03 00 68 69 0A 19 03 00 04 00 01 03 0C 00");
    }

    @Test
    void traceEnableChoosesTheRouteUntilARestart() {
        RawHost host = running(BootMode.APPLICATION);
        assertThat(answer(host, "19 02 00 02 00 00 02")).endsWith("19 01 00 01 00 00");
        host.board.application().trace("hi\n");
        host.board.application().traceHci(false, Bytes.parseHex("01 03 0C 00"));
        host.board.application().restart();
        assertThat(heard(host)).isEqualTo("68 69 0A " + STARTED);
        host.board.application().trace("\n");
        assertThat(heard(host)).isEqualTo("19 02 00 01 00 0A");
    }

    @Test
    void aStrayByteOrAWrongSpeedDeafensItUntilARestart() {
        RawHost host = running(BootMode.APPLICATION, ApplicationTrait.DEAF_AFTER_STRAY_BYTE);
        assertThat(answer(host, PING + " C0 " + PING)).isEqualTo(STARTED + " " + PING);
        host.board.application().restart();
        assertThat(heard(host)).isEqualTo(STARTED);
        assertThat(answer(host, PING)).isEqualTo(PING);
        assertThat(answer(host.at(115_200), PING)).isEmpty();
        assertThat(answer(host.at(3_000_000), PING)).isEmpty();
    }

    @Test
    void plainHciCanDrawHardwareError8() {
        RawHost host = running(BootMode.APPLICATION_WITH_HCI, ApplicationTrait.HARDWARE_ERROR);
        assertThat(answer(host, "01 03 0C 00")).endsWith("04 0E 04 01 03 0C 00");
        assertThat(answer(host, "01 01 10 00")).startsWith("04 0E 0C").endsWith("04 10 01 08");
    }

    @Test
    void aCrashDumpsRegistersAndRamInPaddedEventsAndThenRestarts() {
        RawHost host = running(BootMode.APPLICATION);
        heard(host);
        host.board.application().store(0x20_0000, Bytes.parseHex("CA FE"));
        host.board.application().crash(0x11, 0x22, 0x33);
        ByteWriter all = new ByteWriter();
        for (int i = 0; i < 200; i++) {
            all.bytes(host.listen(Duration.ofMillis(10)));
        }
        byte[] dump = all.toArray();

        int events = 2 + 1413 + 283 + 1;
        assertThat(dump).hasSize(events * 247 + 5).endsWith(Bytes.parseHex(STARTED));
        assertThat(Bytes.hex(dump, 247, 23))
                .isEqualTo("04 FF F4 1B 03 2C 8E 02 0A 00 00 33 00 00 00 11 00 00 00 22 00 00 00");
        assertThat(Bytes.hex(dump, 2 * 247, 17)).isEqualTo("04 FF F4 1B 03 F0 15 03 00 00 00 00 00 20 00 CA FE");
        assertThat(Bytes.hex(dump, (events - 1) * 247, 8)).isEqualTo("04 FF F4 1B 03 01 01 FF");
    }

    @Test
    void aControllerHasNoApplication() {
        assertThatIllegalStateException()
                .isThrownBy(() -> host().board.application().trace("x"));
    }
}

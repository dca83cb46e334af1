package dev.airocbridge.emulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.controller.TransportKind;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.port.LineSettings.Parity;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The frames are written out by hand, so that they owe nothing to either of this project's codecs. */
class H5Test extends Rig {
    private static final String SYNC = "C0 00 2F 00 D0 01 7E C0";
    private static final String SYNC_RESPONSE = "C0 00 2F 00 D0 02 7D C0";
    private static final String CONFIG = "C0 00 2F 00 D0 03 FC C0";
    private static final String CONFIG_RESPONSE = "C0 00 2F 00 D0 04 7B C0";
    private static final String WAKEUP = "C0 00 2F 00 D0 05 FA C0";
    private static final String WOKEN = "C0 00 2F 00 D0 06 F9 C0";
    private static final String SLEEP = "C0 00 2F 00 D0 07 78 C0";
    private static final String RESET = "C0 80 31 00 4E 03 0C 00 C0";
    private static final String RESET_DONE = "C0 88 64 00 13 0E 04 01 03 0C 00 C0";
    private static final String SECOND_RESET = "C0 81 31 00 4D 03 0C 00 C0";
    private static final String ACK_1 = "C0 08 00 00 F7 C0";

    private final BoardOptions.Builder options = BoardOptions.builder().transport(TransportKind.H5);
    private RawHost host;

    private void plugIn() {
        host = open(options);
        host.framed = false;
    }

    private String ask(String frames) {
        host.write(frames);
        return hear(20);
    }

    private String hear(int millis) {
        return Bytes.hex(host.listen(Duration.ofMillis(millis)));
    }

    /** Returns the configuration field of the answer. */
    private String establish(String offer) {
        assertThat(ask(SYNC)).isEqualTo(SYNC + " " + SYNC_RESPONSE);
        assertThat(ask(SYNC_RESPONSE)).isEqualTo(CONFIG);
        String answer = ask("C0 00 3F 00 DB DC 03 FC " + offer + " C0 " + CONFIG_RESPONSE);
        assertThat(answer).matches("C0 00 3F 00 DB DC 04 7B .. C0");
        return answer.substring(24, 26);
    }

    private void link(String offer) {
        plugIn();
        establish(offer);
    }

    @ParameterizedTest
    @CsvSource({"7, true, 1F, 1F", "7, true, 04, 04", "2, true, 17, 12", "7, false, 1F, 07"})
    void theAnswerNeverExceedsTheOfferOrTheChip(int window, boolean extras, String offer, String answer) {
        options.h5Window(window).h5Crc(extras).h5OutOfFrameFlowControl(extras);
        plugIn();
        assertThat(establish(offer)).isEqualTo(answer);
    }

    @Test
    void resetWithACrc() {
        link("14");
        assertThat(ask("C0 DB DC 31 00 0E 03 0C 00 97 98 C0")).isEqualTo("C0 C8 64 00 D3 0E 04 01 03 0C 00 B7 5C C0");
    }

    @ParameterizedTest
    @CsvSource({
        "14, C0 DB DC 31 00 0E 03 0C 00 97 99 C0, wrong CRC",
        "04, C0 DB DC 31 00 0E 03 0C 00 97 98 C0, not agreed",
        "04, C0 00 31 00 CE 03 0C 00 C0, unreliable",
        "04, C0 80 31 00 4E 03 0C 01 C0, exactly one HCI packet",
        "01, " + RESET + " " + SECOND_RESET + ", more than 1"
    })
    void breachesAreNamed(String offer, String frames, String cause) {
        link(offer);
        ask(frames);
        assertThat(host.board.takeBreaches()).singleElement().asString().contains(cause);
    }

    @ParameterizedTest
    @ValueSource(strings = {"C0 80 31 00 4F 03 0C 00 C0", "C0 80 31 00 4E 03 0C C0", "C0 80 31 00 4E 03 0C DB 00 C0"})
    void damagedFramesAreDropped(String frame) {
        link("04");
        assertThat(ask(frame)).isEmpty();
        assertThat(ask(RESET)).isEqualTo(RESET_DONE);
    }

    @Test
    void aDuplicateIsAcknowledgedAndAnUnacknowledgedReplyRepeated() {
        link("04");
        assertThat(ask(RESET)).isEqualTo(RESET_DONE);
        assertThat(ask(RESET)).isEqualTo(ACK_1);
        assertThat(hear(300)).isEqualTo(RESET_DONE);
        host.write(ACK_1);
        assertThat(hear(5000)).isEmpty();
        assertThat(host.board.commands()).containsExactly(0x0C03);
    }

    @Test
    void theChipKeepsToTheWindow() {
        link("01");
        ask(RESET);
        assertThat(ask(SECOND_RESET)).isEqualTo("C0 10 00 00 EF C0");
        assertThat(ask(ACK_1)).isEqualTo("C0 91 64 00 0A 0E 04 01 03 0C 00 C0");
    }

    @Test
    void xoffStopsTheChipAndItsBytesAreEscaped() {
        link("0C");
        assertThat(ask("13 " + RESET)).isEmpty();
        assertThat(ask("11")).isEqualTo("C0 88 64 00 DB DF 0E 04 01 03 0C 00 C0");
        host.board.faults().xoff(Duration.ofMillis(30));
        assertThat(ask(ACK_1 + SECOND_RESET)).isEqualTo("13");
        assertThat(hear(20)).isEqualTo("11");
    }

    @Test
    void aSleepingChipHearsOnlyWakeup() {
        options.h5SleepAfter(Duration.ofMillis(100));
        link("04");
        assertThat(hear(100)).isEqualTo(SLEEP);
        assertThat(ask(RESET)).isEmpty();
        assertThat(ask(WAKEUP + RESET)).isEqualTo(WOKEN + " " + RESET_DONE);
    }

    @Test
    void aSleepingHostIsWokenFirst() {
        link("04");
        ask(SLEEP);
        host.board.faults().hardwareError();
        assertThat(hear(60)).isEqualTo(WAKEUP + " " + WAKEUP);
        assertThat(ask(WOKEN)).contains("10 01 00 C0");
    }

    @Test
    void aNewHostStartsAfresh() {
        link("14");
        ask(RESET);
        establish("04");
        assertThat(ask(RESET)).isEqualTo(RESET_DONE);
    }

    @Test
    void aChipThatRestartsSaysSo() {
        link("04");
        host.board.faults().restart();
        assertThat(hear(1000)).isEqualTo(SYNC);
        establish("04");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theReplyToUpdateBaudCanBeAcknowledgedAtEitherRate(boolean atNewRate) {
        link("04");
        assertThat(ask("C0 80 91 00 EE 18 FC 06 00 00 DB DC C6 2D 00 C0")).contains("0E 04 01 18 FC 00");
        assertThat(host.board.baud()).isEqualTo(115_200);
        host.at(atNewRate ? 3_000_000 : 115_200);
        ask(ACK_1);
        assertThat(host.board.baud()).isEqualTo(3_000_000);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void afterAPatchTheFirstPacketChoosesTheTransport(boolean resetFirst) {
        host = open(options.lenient(true));
        host.ok(0xFC4C, "00 00 21 00 AA");
        host.ok(0xFC4E, "FF FF FF FF");
        sleep(200);
        if (resetFirst) {
            host.ok(0x0C03, "");
        }
        host.framed = false;
        assertThat(ask(SYNC).contains(SYNC_RESPONSE)).isEqualTo(!resetFirst);
    }

    @Test
    void aChipCanInsistOnParity() {
        options.h5Parity(Parity.EVEN);
        plugIn();
        assertThat(ask(SYNC)).isEmpty();
        host.channel.configure(LineSettings.DEFAULT.withParity(Parity.EVEN));
        establish("04");
    }

    @Test
    void anH4ChipNeverAnswersSync() {
        options.transport(TransportKind.H4);
        plugIn();
        assertThat(ask(SYNC + SYNC)).isEmpty();
        assertThat(ask("01 03 0C 00")).isEqualTo("04 0E 04 01 03 0C 00");
    }

    @Test
    void framesAreSpoiltInBothDirections() {
        link("04");
        host.board.faults().loseFrames(0.2);
        long answers =
                IntStream.range(0, 1000).filter(i -> ask(WAKEUP).equals(WOKEN)).count();
        assertThat(answers).isBetween(590L, 690L);
    }
}

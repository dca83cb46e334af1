package dev.airocbridge.hci.monitor.internal;

import static dev.airocbridge.hci.monitor.internal.Wire.join;
import static dev.airocbridge.hci.monitor.internal.Wire.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.monitor.MonitorEvent.Frame;
import dev.airocbridge.hci.monitor.MonitorEvent.Hci;
import dev.airocbridge.hci.monitor.MonitorEvent.Line;
import dev.airocbridge.hci.monitor.MonitorEvent.Skipped;
import dev.airocbridge.hci.monitor.MonitorEvent.Started;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventDecoderTest {
    private static final byte[] RESET_TRACE = Bytes.parseHex("19 03 00 04 00 01 03 0C 00");

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 7, 4096})
    void framesBecomeWholeLinesHoweverTheyAreSplit(int piece) {
        byte[] bytes = join(
                text("one\n\0"),
                text("t"),
                RESET_TRACE,
                text("wo\r"),
                text("\nthree\n\r\n"),
                Bytes.parseHex("19 02 00 01 00 C2  19 02 00 03 00 B0 43 0A"));
        Wire wire = new Wire().inPieces(bytes, piece);
        assertThat(wire.lines()).containsExactly("one", "two", "three", "", "\u00B0C");
        assertThat(wire.all(Skipped.class)).isEmpty();
    }

    @Test
    void plainTextIsLinesEvenWithAGlitchOrAControlCharacter() {
        Wire wire = new Wire()
                .hex("00 FF")
                .plain("boot\r\nok\n\0a\u0004b\u0019c and more\n\033[31mred\n")
                .pause(300);
        assertThat(wire.lines()).containsExactly("boot", "ok", "a\u0004b\u0019c and more", "\033[31mred");
    }

    @Test
    void anUnfinishedLineWaitsTwoSecondsOrUntilARestart() {
        Wire wire = new Wire().bytes(text("half ")).pause(1900).bytes(text("a line\nlogin: "));
        assertThat(wire.pause(1900).lines()).containsExactly("half a line");
        assertThat(wire.pause(200).all(Line.class)).endsWith(new Line(Duration.ofMillis(1900), "login: "));

        wire.events.clear();
        wire.bytes(text("last wor")).hex("19 05 00 00 00").bytes(text("boot\n"));
        assertThat(wire.lines()).containsExactly("last wor", "boot");
        assertThat(wire.events.get(1)).isInstanceOf(Started.class);
    }

    @Test
    void aLongLineIsCutBetweenCharacters() {
        List<String> lines =
                new Wire().plain("x" + "\u00E9".repeat(3000) + "\n").lines();
        assertThat(lines).hasSize(2);
        assertThat(String.join("", lines)).isEqualTo("x" + "\u00E9".repeat(3000));
    }

    @Test
    void eachKindOfTraceGetsItsH4TypeAndDirection() {
        Wire wire = new Wire().hex("19 03 00 07 00 00 0E 04 01 03 0C 00").bytes(RESET_TRACE);
        for (int kind = 2; kind <= 8; kind++) {
            wire.hex("19 03 00 05 00 0" + kind + " 40 00 00 00");
        }
        wire.hex("04 13 05 01 40 00 01 00  02 40 20 01 00 AA").pause(200);

        assertThat(wire.captured)
                .containsExactly(
                        "< 04 0E 04 01 03 0C 00",
                        "> 01 03 0C 00",
                        "< 02 40 00 00 00",
                        "> 02 40 00 00 00",
                        "< 05 40 00 00 00",
                        "> 05 40 00 00 00",
                        "< 03 40 00 00 00",
                        "> 03 40 00 00 00",
                        "< 04 13 05 01 40 00 01 00",
                        "< 02 40 20 01 00 AA");
        assertThat(wire.all(Hci.class)).hasSize(10).first().asString().startsWith("Command Complete: ");
        assertThat(wire.all(Frame.class)).singleElement().asString().contains("08 40 00 00 00");
    }

    /** The first frame came from a CYW20719, and the version is the example in Infineon's protocol document. */
    @Test
    void otherFramesAreShownButNotTheKeysInNvram() {
        Wire wire = new Wire()
                .hex("19 0A 00 09 00 01 00 21 02 11 01 BD 67 00  19 02 FF 09 00 01 01 00 E1 00 53 51 00 00")
                .hex("19 01 00 01 00 09  19 34 A2 00 00  19 04 00 04 00 01 00 AB CD  19 03 00 00 00");
        assertThat(wire.events)
                .map(Object::toString)
                .containsExactly(
                        "0x000A unknown: 01 00 21 02 11 01 BD 67 00",
                        "0xFF02 version: SDK 1.1.0.225 on a CYW20819",
                        "0x0001 status: unknown command",
                        "0xA234 unknown: no payload",
                        "0x0004 NVRAM data: 4 bytes, which can hold keys",
                        "0x0003 HCI trace of another kind: no payload");
    }

    @Test
    void aPayloadThatLooksLikeAFrameStaysInItsOwn() {
        String inner = "19 03 00 0C 00 02 40 00 07 00 19 02 00 02 00 78 0A ";
        Wire wire = new Wire().hex(inner + inner).pause(200);
        assertThat(wire.events).hasSize(2).allMatch(Hci.class::isInstance);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4096})
    void anyRunOfLostBytesCostsOnlyItsOwnFrame(int piece) {
        byte[] acl = Bytes.parseHex("19 03 00 10 00 02 40 20 0B 00 07 00 04 00 1B 2A 00 01 02 03 04");
        for (byte[] victim : List.of(text("the victim\n"), acl, Bytes.parseHex("19 07 01 03 00 01 02 03"))) {
            for (int from = 0; from < victim.length; from++) {
                for (int to = from + 1; to <= victim.length; to++) {
                    byte[] rest = join(Arrays.copyOf(victim, from), Arrays.copyOfRange(victim, to, victim.length));
                    byte[] bytes =
                            join(text("before\n"), rest, text("the line after it\n"), RESET_TRACE, text("end\n"));
                    Wire wire = new Wire().inPieces(bytes, piece).pause(200);

                    assertThat(wire.lines())
                            .as(Bytes.hex(rest))
                            .startsWith("before")
                            .endsWith("the line after it", "end");
                    assertThat(wire.captured).endsWith("> 01 03 0C 00");
                }
            }
        }
    }

    @Test
    void anyStrayByteCostsNothingAndIsReported() {
        for (int stray = 1; stray < 256; stray++) {
            byte[] one = {(byte) stray};
            Wire wire = new Wire()
                    .bytes(join(text("a"), one, text("b\n"), one, RESET_TRACE, one, Bytes.parseHex("19 05 00 00 00")))
                    .pause(200);
            assertThat(wire.lines()).as("0x%02X", stray).containsExactly("ab");
            assertThat(wire.captured).hasSize(1);
            assertThat(wire.all(Started.class)).hasSize(1);
            assertThat(wire.all(Skipped.class)).hasSize(stray == '\r' ? 0 : 3);
        }
    }

    @Test
    void aFrameThatNeverEndsIsShownAsSkipped() {
        Wire wire =
                new Wire().hex("19 02 00 40 00").plain("assert fai").pause(2000).finish();
        assertThat(wire.events).containsExactly(new Skipped(Duration.ZERO, 15, "...@.assert fai"));
    }

    @Test
    void noiseBetweenFramesLosesNoLineAndInventsNone() {
        SplittableRandom random = new SplittableRandom(1);
        Wire wire = new Wire().bytes(text("line\n"));
        for (int i = 0; i < 300; i++) {
            byte[] noise = new byte[random.nextInt(20, 200)];
            random.nextBytes(noise);
            wire.bytes(noise).bytes(text("line\n"));
        }
        assertThat(wire.finish().lines()).hasSize(301).containsOnly("line");
    }

    @Test
    void noiseMakesNoSenseAtAnySpeed() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 1000; i++) {
            byte[] noise = new byte[random.nextInt(12, 2000)];
            random.nextBytes(noise);
            assertThat(new Sample(noise).makesSense()).as(Bytes.hex(noise)).isFalse();
        }
    }
}

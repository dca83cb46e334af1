package dev.airocbridge.hci.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Reply;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.event.EventRecordingLogger;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.SubstituteLogger;

class HciLogTest {
    /** Where the secret starts in each event that has one, Core Vol 4, Part E, 7.7. */
    private static final Map<Integer, Integer> SECRET_FROM = Map.ofEntries(
            Map.entry(0x15, 0), // Return Link Keys
            Map.entry(0x18, 6), // Link Key Notification
            Map.entry(0x33, 6), // User Confirmation Request
            Map.entry(0x3B, 6), // User Passkey Notification
            Map.entry(0x3E05, 3), // LE Long Term Key Request, with Rand and EDIV
            Map.entry(0x3E08, 1), // LE Read Local P-256 Public Key Complete
            Map.entry(0x3E09, 1), // LE Generate DHKey Complete
            Map.entry(0xFF, 0)); // a vendor's, which may be a memory dump

    private final Queue<SubstituteLoggingEvent> events = new ArrayDeque<>();
    private final VirtualClock clock = VirtualClock.create();
    private final HciLog log = new HciLog(
            new EventRecordingLogger(new SubstituteLogger("", events, false), events), "P", TimeSource.of(clock));

    private List<String> lines() {
        List<String> lines = events.stream()
                .map(event -> MessageFormatter.basicArrayFormat(event.getMessage(), event.getArgumentArray()))
                .toList();
        events.clear();
        return lines;
    }

    private static byte[] filled(int length, int value) {
        byte[] bytes = new byte[length];
        Arrays.fill(bytes, (byte) value);
        return bytes;
    }

    private List<String> exchange(int opcode, int fill) {
        Command command = Command.of(opcode, filled(32, fill));
        Reply reply = new Reply(opcode, 0, filled(32, fill), false);
        log.issued(command);
        log.unanswered(command, "no reply");
        log.issued(command);
        log.answered(command, reply);
        log.unexpected(reply);
        return lines();
    }

    @Test
    void noCommandsParametersOrReturnParametersReachTheLog() {
        for (int group : new int[] {0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x08, 0x3F}) {
            for (int opcode = group << 10; opcode < (group + 1) << 10; opcode++) {
                assertThat(exchange(opcode, 0x5A)).hasSize(3).isEqualTo(exchange(opcode, 0xC3));
            }
        }
    }

    private List<String> event(int kind, int secretFrom, int fill) {
        byte[] parameters = filled(70, fill);
        Arrays.fill(parameters, 0, secretFrom, (byte) kind);
        log.event(kind > 0xFF ? kind >> 8 : kind, parameters);
        return lines();
    }

    @Test
    void noEventsKeyOrPasskeyReachesTheLog() {
        SECRET_FROM.forEach(
                (kind, from) -> assertThat(event(kind, from, 0x5A)).hasSize(1).isEqualTo(event(kind, from, 0xC3)));
    }

    @Test
    void anEventOfAnyLengthIsSafeToLog() {
        for (int code = 0; code <= 0xFF; code++) {
            for (int length = 0; length < 32; length++) {
                log.event(code, filled(length, 0xFF));
                log.event(0x3E, filled(length, code));
            }
        }
        assertThat(lines()).contains("P: event 0x05, 3 bytes, which is too short");
    }

    @Test
    void aCommandHasItsTimeItsStatusAndItsTry() {
        Command command = Command.of(0x0C03);
        log.issued(command);
        clock.sleep(Duration.ofMillis(250));
        log.unanswered(command, "no reply");
        for (int status : new int[] {0x0C, 0, 0}) {
            log.issued(command);
            clock.sleep(Duration.ofMillis(2));
            log.answered(command, new Reply(0x0C03, status, new byte[0], false));
        }

        assertThat(lines())
                .containsExactly(
                        "P: " + command + ": no reply after 250.0 ms",
                        "P: " + command + ", try 2: Command Disallowed (0x0C) in 2.0 ms",
                        "P: " + command + ", try 3: Success (0x00) in 2.0 ms",
                        "P: " + command + ": Success (0x00) in 2.0 ms");
    }

    @Test
    void aRetryIsMarkedEvenAfterAnotherCommand() {
        log.answered(Command.of(0x2022), new Reply(0x2022, 0x0C, new byte[0], false));
        log.answered(Command.of(0x2032), new Reply(0x2032, 0, new byte[0], true));
        log.answered(Command.of(0x2022), new Reply(0x2022, 0, new byte[0], false));

        assertThat(lines()).map(line -> line.contains("try 2")).containsExactly(false, false, true);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0x3E | 01 00 4000 00 01 0605040302C1 2800 0100 F401 00 | as central, peer C1:02:03:04:05:06/random, interval 50.0 ms
            0x3E | 0A 00 4000 01 00 060504030201 111111111111 222222222222 0600 0100 F401 00 | 7.5 ms, latency 1, timeout 5000 ms
            0x3E | 07 4000 FB00 4808 1B00 4801 | handle 0x0040, 251 bytes out, 27 in
            0x3E | 0C 00 4000 02 03            | 2M out, Coded in
            0x05 | 00 4000 08                  | handle 0x0040, reason Connection Timeout (0x08)
            0x08 | 06 4000 00                  | PIN or Key Missing (0x06), handle 0x0040, off
            """)
    void aLinkEventIsDecoded(int code, String parameters, String expected) {
        log.event(code, Bytes.parseHex(parameters));
        assertThat(lines()).singleElement().asString().contains(expected);
    }

    @Test
    void advertisingReportsAreLeftOut() {
        log.event(0x3E, Bytes.parseHex("02 01 00 00 060504030201 00 C0"));
        assertThat(lines()).isEmpty();
    }
}

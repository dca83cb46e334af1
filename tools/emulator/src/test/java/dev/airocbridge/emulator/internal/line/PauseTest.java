package dev.airocbridge.emulator.internal.line;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.emulator.internal.framing.H4Framing;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.time.internal.TimeSource;
import dev.airocbridge.hci.util.Bytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** A long pause inside an H4 packet. A pty's reader says whether it saw the line idle meanwhile. */
class PauseTest implements H4Framing.Listener {
    private final VirtualClock clock = VirtualClock.create();
    private final Timeline timeline = new Timeline(TimeSource.of(clock).newLoop("emulator"), () -> 0);
    private final Uart uart = new Uart(timeline, new SplittableRandom(1), false, 0);
    private final List<String> heard = new ArrayList<>();

    @Test
    void whatAHostLeftUnfinishedIsForgotten() {
        sendWithPause("02 40 00 05 00 AA", true, "01 03 0C 00");
        assertThat(heard).containsExactly("01 03 0C 00");
    }

    @Test
    void anEmulatorThatWasStarvedOfTimeKeepsItsPlace() {
        sendWithPause("02 40 00 05 00 AA", false, "BB CC DD EE");
        assertThat(heard).containsExactly("02 40 00 05 00 AA BB CC DD EE");
    }

    private void sendWithPause(String before, boolean seenIdle, String after) {
        uart.inbound().listen(new H4Framing(uart, this));
        send(before);
        clock.sleep(Duration.ofSeconds(2));
        uart.inbound().setUnbroken(!seenIdle);
        send(after);
        clock.sleep(Duration.ofMillis(1));
    }

    private void send(String hex) {
        byte[] bytes = Bytes.parseHex(hex);
        timeline.run(() -> uart.inbound().write(bytes, bytes.length, null));
    }

    @Override
    public void packet(byte[] bytes, int length) {
        heard.add(Bytes.hex(Arrays.copyOf(bytes, length)));
    }

    @Override
    public void framingLost(byte[] start) {
        heard.add("framing lost");
    }

    @Override
    public void skipped(byte[] bytes, int offset, int length) {
        heard.add("skipped");
    }
}

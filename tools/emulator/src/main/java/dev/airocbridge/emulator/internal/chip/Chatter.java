package dev.airocbridge.emulator.internal.chip;

import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.line.Uart;
import java.nio.charset.StandardCharsets;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/** A port that talks without being asked and hears nothing: a log console, or noise. */
final class Chatter implements Program {
    private static final int NOISE_BYTES = 24;

    private final Uart uart;
    private final long period;
    private final Supplier<byte[]> source;
    private final Alarm next;

    private Chatter(Uart uart, long period, Supplier<byte[]> source) {
        this.uart = uart;
        this.period = period;
        this.source = source;
        this.next = uart.timeline().alarm(this::talk);
        next.after(period);
    }

    static Chatter console(Uart uart) {
        long start = uart.timeline().now();
        return new Chatter(uart, 100 * Timeline.MILLISECOND, () -> {
            long uptime = (uart.timeline().now() - start) / Timeline.MILLISECOND;
            return ("app: running for " + uptime + " ms, no connection\r\n").getBytes(StandardCharsets.US_ASCII);
        });
    }

    static Chatter noise(Uart uart, SplittableRandom random) {
        return new Chatter(uart, 40 * Timeline.MILLISECOND, () -> {
            byte[] bytes = new byte[NOISE_BYTES];
            random.nextBytes(bytes);
            return bytes;
        });
    }

    @Override
    public void stop() {
        next.cancel();
    }

    private void talk() {
        if (!uart.outbound().isCongested()) {
            uart.outbound().send(source.get(), 0);
        }
        next.after(period);
    }
}

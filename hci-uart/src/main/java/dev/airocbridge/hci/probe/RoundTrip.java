package dev.airocbridge.hci.probe;

import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.port.LineSettings;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.CommandSender;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Timebase;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;

/** How long a short command takes to be answered. ACL credits come back the same way, so this limits throughput. Immutable. */
public final class RoundTrip {
    private static final int TRIES = 15;
    /** The bytes of Read Local Version Information and its reply. */
    private static final long BYTES = 19;
    /** A round trip above this limits throughput: six buffers hold about 8 ms of air time on the 2M PHY. */
    private static final Duration SLOW = Duration.ofMillis(6);

    private static final int SLOW_TIMER_MILLIS = 4;

    private final Duration median;
    private final Optional<String> warning;

    RoundTrip(Duration median, Optional<String> warning) {
        this.median = median;
        this.warning = warning;
    }

    /** The median of several tries. */
    public Duration median() {
        return median;
    }

    /** A warning that names the likely cause, if the round trip is slow. */
    public Optional<String> warning() {
        return warning;
    }

    /** Measures the controller's round trip. This blocks, so do not call it on the stack's thread. */
    public static RoundTrip measure(Controller controller) {
        return measure(
                controller,
                controller.timebase(),
                controller.isUart() ? Optional.of(controller.line()) : Optional.empty(),
                controller.isRemote(),
                controller.latencyTimerMillis());
    }

    static RoundTrip measure(
            CommandSender chip, Timebase time, Optional<LineSettings> uart, boolean remote, OptionalInt timerMillis) {
        long[] nanos = new long[TRIES];
        for (int i = 0; i < TRIES; i++) {
            long start = time.nanoTime();
            chip.send(Command.of(Opcode.READ_LOCAL_VERSION_INFORMATION)).await();
            nanos[i] = time.nanoTime() - start;
        }
        Arrays.sort(nanos);
        Duration median = Duration.ofNanos(nanos[TRIES / 2]);
        Duration wire = uart.map(
                        line -> Duration.ofSeconds(BYTES * line.bitsPerByte()).dividedBy(line.baud()))
                .orElse(Duration.ZERO);
        boolean slow = median.minus(wire).compareTo(SLOW) > 0;
        return new RoundTrip(median, warning(median, slow, uart.isPresent(), remote, timerMillis));
    }

    private static Optional<String> warning(
            Duration median, boolean slow, boolean uart, boolean remote, OptionalInt timerMillis) {
        String fix = " Set it to 1 ms: on Linux in /sys/class/tty/NAME/device/latency_timer, on Windows in the port's"
                + " advanced settings.";
        if (timerMillis.orElse(0) >= SLOW_TIMER_MILLIS) {
            return Optional.of("the USB adapter's latency timer is " + timerMillis.getAsInt()
                    + " ms, which delays ACL credits and so limits throughput." + fix);
        } else if (!slow) {
            return Optional.empty();
        }
        String fact = String.format(
                Locale.ROOT,
                "a command takes %.1f ms to be answered, which limits throughput.",
                median.toNanos() / 1e6);
        if (!uart) {
            return Optional.of(fact + " Suspect the network, or the USB latency timer at its far end.");
        } else if (remote) {
            return Optional.of(fact + " Suspect the network, the server's own delays (ser2net needs tcp(nodelay) and"
                    + " 'chardelay: false'), or the USB latency timer on the server.");
        }
        return Optional.of(fact
                + (timerMillis.isPresent()
                        ? " The latency timer is short, so suspect a hub, a virtual machine or a busy computer."
                        : " The likely cause is the USB adapter's latency timer, often 16 ms." + fix));
    }
}

package dev.airocbridge.system.diagnosis;

import static dev.airocbridge.system.diagnosis.SetUp.oneOf;

import dev.airocbridge.bench.result.Cause;
import java.util.SplittableRandom;

/** One known cause, to be added to a sound set-up. The first eight lower a ceiling, and the others are faults. */
enum Plant {
    SLOW_PHY(Cause.AIR),
    SHORT_PACKETS(Cause.AIR),
    SLOW_UART(Cause.UART),
    NARROW_H5_WINDOW(Cause.UART),
    FEW_BUFFERS(Cause.CREDITS),
    SMALL_BUFFERS(Cause.CREDITS),
    SLOW_LATENCY_TIMER(Cause.CREDITS),
    FEW_CHANNEL_CREDITS(Cause.PEER),
    UART_STALLS(Cause.UART),
    FRAME_LOSS(Cause.UART),
    RADIO_ERRORS(Cause.AIR),
    SLOW_PEER(Cause.PEER),
    DEAD_PEER(Cause.PEER),
    FROZEN_HOST(Cause.HOST),
    SLOW_SENDING_HOST(Cause.HOST);

    final Cause cause;

    Plant(Cause cause) {
        this.cause = cause;
    }

    boolean isFault() {
        return compareTo(UART_STALLS) >= 0;
    }

    /** A set-up in which this can be planted. */
    SetUp drawSound(SplittableRandom random) {
        while (true) {
            boolean remote = (cause == Cause.PEER && isFault()) || (cause != Cause.CREDITS && random.nextInt(6) == 0);
            SetUp setUp = SetUp.draw(random, remote);
            if (fits(setUp)) {
                return setUp;
            }
        }
    }

    private boolean fits(SetUp setUp) {
        return switch (this) {
            case SLOW_PHY, SHORT_PACKETS, FEW_BUFFERS, SMALL_BUFFERS -> !setUp.has("--bredr");
            case NARROW_H5_WINDOW, FRAME_LOSS -> setUp.text("--transport").equals("h5");
            case FEW_CHANNEL_CREDITS ->
                setUp.has("--l2cap")
                        && (!setUp.has("--peer") || setUp.text("--mode").equals("write"));
            case SLOW_SENDING_HOST -> !setUp.isRoundTrip() && !setUp.has("--peer");
            default -> true;
        };
    }

    SetUp addTo(SetUp sound, SplittableRandom random) {
        return switch (this) {
            case SLOW_PHY -> sound.with("--coded-phy", "").with("--phy", oneOf(random, "1M", "coded-s2", "coded-s8"));
            case SHORT_PACKETS -> sound.with("--data-length", oneOf(random, 27, 27, 64, 123));
            case SLOW_UART -> sound.with("--baud", oneOf(random, 115_200, 230_400, 460_800, 921_600, 1_000_000));
            case NARROW_H5_WINDOW -> sound.with("--h5-window", random.nextInt(1, 3));
            case FEW_BUFFERS -> sound.with("--acl-count", random.nextInt(1, 4));
            case SMALL_BUFFERS -> sound.with("--acl-size", oneOf(random, 27, 27, 64, 100));
            case SLOW_LATENCY_TIMER -> sound.with("--usb-latency-ms", oneOf(random, 8, 16, 16, 32));
            case FEW_CHANNEL_CREDITS -> sound.with("--credits", oneOf(random, 1, 2, 3, 4, 6));
            case UART_STALLS -> {
                int outage = oneOf(random, 30, 60, 150, 300);
                yield sound.with("--outage-ms", outage).with("--stall-every", outage * random.nextInt(3, 7) / 1000.0);
            }
            case FRAME_LOSS -> sound.with("--frame-loss", oneOf(random, 0.01, 0.02, 0.05));
            case RADIO_ERRORS -> sound.with("--packet-errors", oneOf(random, 0.15, 0.25, 0.4, 0.6));
            case SLOW_PEER ->
                sound.text("--mode").equals("notify")
                        ? sound.with("--peer-period-ms", oneOf(random, 4, 8, 20, 50, 130, 400))
                        : sound.with(
                                sound.isRoundTrip() ? "--peer-latency-ms" : "--peer-naps-ms",
                                oneOf(random, 40, 100, 200));
            case DEAD_PEER -> sound.with("--peer-hangs-at", random.nextInt(1, 10) / 10.0);
            case FROZEN_HOST -> sound.with("--host-freezes-ms", oneOf(random, 40, 80, 150));
            case SLOW_SENDING_HOST -> sound.with("--host-pauses-ms", oneOf(random, 900, 1500));
        };
    }
}

package dev.airocbridge.hci.monitor.internal;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import org.slf4j.LoggerFactory;

/**
 * Finds the board's speed by listening, and passes on the bytes that came at that speed. A wrong speed gives nonsense,
 * not silence, so only nonsense makes it try the next one. Loop thread only, except {@link #baud}.
 */
public final class SpeedFinder {
    /** The SDK's default, that of the log port and of some modules, and then the rest of the usual ones. */
    public static final List<Integer> SPEEDS = List.of(3_000_000, 115_200, 921_600, 1_000_000, 2_000_000, 4_000_000);

    /** More than two of the longest frames, so that a whole one is inside wherever it starts. */
    private static final int FULL_SAMPLE = 4200;

    /** A reset can leave this many on the line. At the first speed, which is high, any slower talker gives more. */
    private static final int GLITCH_BYTES = 2;

    private static final long JUDGE_AFTER = Duration.ofMillis(150).toNanos();
    private static final long JUDGE_PROMISING_AFTER = Duration.ofMillis(1500).toNanos();

    /** Bytes that come this soon after a change may have been received at the old speed. */
    private static final long SETTLING_TIME = Duration.ofMillis(30).toNanos();

    /** With this much nonsense in a row, the board has changed its speed. */
    private static final int LOST_AFTER = 2 * FULL_SAMPLE;

    private final BoardLine line;
    private final boolean enabled;
    private final EventDecoder decoder;
    private final ByteArrayOutputStream sample = new ByteArrayOutputStream();
    private volatile boolean searching;
    private long settledAt;
    private long sampledSince = -1;

    public SpeedFinder(BoardLine line, boolean enabled, EventDecoder decoder) {
        this.line = line;
        this.enabled = enabled && line.channel().isUart();
        this.decoder = decoder;
        searching = this.enabled;
    }

    public OptionalInt baud() {
        return searching || !line.channel().isUart() ? OptionalInt.empty() : OptionalInt.of(line.baud());
    }

    boolean isSearching() {
        return searching;
    }

    /** Takes what one read gave, which is nothing if the port was silent. */
    void accept(byte[] bytes, int length, long now) {
        if (!searching) {
            decoder.accept(bytes, length, now);
            if (enabled && decoder.unexplained() > LOST_AFTER) {
                decoder.finish();
                searching = true;
            }
            return;
        }
        sample.write(bytes, 0, length);
        if (length > 0 && sampledSince < 0 && now >= settledAt) {
            sampledSince = now;
        }
        Sample heard = new Sample(sample.toByteArray());
        boolean due = sample.size() >= FULL_SAMPLE
                || (sampledSince >= 0
                        && now - sampledSince >= (heard.isPromising() ? JUDGE_PROMISING_AFTER : JUDGE_AFTER));
        if ((length > 0 && heard.makesSense()) || (due && heard.isWords())) {
            searching = false;
            decoder.speedFound(line.baud(), now);
            decoder.accept(sample.toByteArray(), sample.size(), now);
            forget();
        } else if (due) {
            boolean glitch = sample.size() <= GLITCH_BYTES && line.baud() == SPEEDS.get(0);
            decoder.skipAtWrongSpeed(sample.size(), now);
            forget();
            if (!glitch) {
                tryNextSpeed();
                settledAt = now + SETTLING_TIME;
            }
        }
    }

    /** Reports all that is unfinished. */
    void finish(long now) {
        decoder.skipAtWrongSpeed(sample.size(), now);
        forget();
        decoder.finish();
    }

    private void forget() {
        sample.reset();
        sampledSince = -1;
    }

    private void tryNextSpeed() {
        int present = SPEEDS.indexOf(line.baud());
        for (int i = 1; i <= SPEEDS.size(); i++) {
            if (line.tune(SPEEDS.get((present + i) % SPEEDS.size()))) {
                LoggerFactory.getLogger(SpeedFinder.class).debug("{}: listening at {} baud", line.name(), line.baud());
                return;
            }
        }
    }
}

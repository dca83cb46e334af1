package dev.airocbridge.hci.probe;

import dev.airocbridge.hci.controller.internal.ChipFinder;
import dev.airocbridge.hci.engine.HciEngine;
import dev.airocbridge.hci.monitor.internal.SpeedFinder;
import dev.airocbridge.hci.time.internal.TimeSource;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/**
 * Listens for an application before anything is sent, since one stray byte can leave it deaf until it is reset. At a
 * wrong speed its traces arrive as nonsense, so silence needs no search of the speeds, and nonsense does. Blocks.
 */
final class Eavesdropper {
    /** Long enough for a log that writes a line each second. */
    private static final Duration QUIET_TIME = Duration.ofMillis(1200);

    private static final Duration MOST_TIME = Duration.ofMillis(3200);
    private static final Duration SAMPLE_TIME = Duration.ofMillis(120);
    private static final Duration STEP = Duration.ofMillis(20);

    private final HciEngine engine;
    private final Listener listener;
    private final TimeSource time;
    private final long deadline;
    private final List<Heard> samples = new ArrayList<>();

    private Eavesdropper(HciEngine engine, Listener listener) {
        this.engine = engine;
        this.listener = listener;
        this.time = engine.loop().time();
        this.deadline = time.deadline(MOST_TIME);
    }

    /** What came at each speed, in order. If the last {@link Heard#needsNoQuestion}, the port is still at its speed. */
    static List<Heard> listen(HciEngine engine, Listener listener, int[] speeds) {
        Eavesdropper eavesdropper = new Eavesdropper(engine, listener);
        if (engine.channel().isUart()) {
            eavesdropper.search(speeds);
        } else {
            eavesdropper.sample(QUIET_TIME);
        }
        return eavesdropper.samples;
    }

    /**
     * Listens at one speed after another. The quiet time is shared between an application's usual speed and the first
     * of the others.
     */
    private void search(int[] speeds) {
        Deque<Integer> waiting =
                new ArrayDeque<>(IntStream.concat(IntStream.of(SpeedFinder.SPEEDS.get(0)), IntStream.of(speeds))
                        .distinct()
                        .boxed()
                        .toList());
        List<Integer> quiet = new ArrayList<>();
        boolean talks = false;
        while (!waiting.isEmpty() && quiet.size() < 2 && time.nanoTime() < deadline) {
            int baud = waiting.remove();
            if (!ChipFinder.tune(engine, baud)) {
                continue;
            }
            Heard heard = sample(talks ? QUIET_TIME : QUIET_TIME.dividedBy(2));
            if (heard.needsNoQuestion() || (talks && heard.size() == 0)) {
                return;
            } else if (heard.size() == 0) {
                quiet.add(baud);
            } else {
                talks = true;
                quiet.forEach(waiting::addFirst); // it was quiet there only between two traces
                quiet.clear();
            }
        }
    }

    private Heard sample(Duration timeout) {
        LoggerFactory.getLogger(Probe.class)
                .debug(
                        "{}: listening at {} baud",
                        engine.name(),
                        engine.settings().baud());
        if (!samples.isEmpty() && samples.get(samples.size() - 1).size() > 0) {
            time.sleep(STEP); // for bytes that are still on their way from the last speed
            listener.forget();
        }
        long end = Math.min(deadline, time.deadline(timeout));
        while (listener.heard().size() == 0 && time.nanoTime() < end) {
            time.sleep(STEP);
        }
        if (listener.heard().size() > 0) {
            time.sleep(SAMPLE_TIME);
        }
        Heard heard = listener.heard();
        samples.add(heard);
        return heard;
    }
}

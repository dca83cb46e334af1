package dev.airocbridge.cli.dtm;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.board.ControllerMixin;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Facts;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Seconds;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.dtm.RfTest;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** An RF test that runs for a time, or until Ctrl-C. */
abstract class RfJob extends Job {
    private static final Duration ENDLESS = Duration.ofDays(36_500);

    @Option(names = "--seconds", paramLabel = "S", description = "How long to run. Default: until Ctrl-C.")
    private @Nullable Double seconds;

    @Mixin
    ControllerMixin controller;

    static double seconds(Duration time) {
        return Math.round(Facts.millis(time)) / 1e3;
    }

    final Duration time() {
        return seconds == null ? ENDLESS : Seconds.of("--seconds", seconds);
    }

    /** Opens the board, after checking {@code --seconds} so that a bad value touches no board. */
    final Controller open() {
        time();
        return controller.open();
    }

    final void announce(String activity) {
        err().println(activity + (seconds == null ? "; Ctrl-C stops it" : ""));
    }

    /** Waits while the test runs. Returns false on Ctrl-C, and throws if the board is lost. */
    static boolean hold(Controller board, Duration time) {
        try {
            if (board.closed().awaitDone(time)) {
                board.closed().await();
            }
            return true;
        } catch (CancellationException stopped) {
            Thread.interrupted();
            return false;
        }
    }

    /** Runs a test that counts nothing, and prints how long it ran. */
    final int holdAndReport(Controller board, RfTest<?> test, String activity, ObjectNode facts) {
        long start = board.timebase().nanoTime();
        announce(activity);
        hold(board, time());
        test.stop();
        double ran = seconds(Duration.ofNanos(board.timebase().nanoTime() - start));
        return report(facts.put("seconds", ran), "stopped after %.1f s", ran);
    }

    final int report(ObjectNode facts, String format, Object... values) {
        if (json) {
            print(facts);
        } else {
            out().println(String.format(Locale.ROOT, format, values));
        }
        return Exit.OK;
    }
}

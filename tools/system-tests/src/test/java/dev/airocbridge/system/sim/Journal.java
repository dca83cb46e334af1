package dev.airocbridge.system.sim;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.time.internal.EventLoop;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** What happened in one run: its events, the futures that are still owed, and the rules that were broken. */
final class Journal {
    private static final int MOST_VIOLATIONS = 5;

    final List<String> violations = new ArrayList<>();
    final Map<String, Long> counts = new HashMap<>();

    private final VirtualClock clock;
    private final @Nullable PrintStream out;
    private final Map<Pending<?>, String> owed = new LinkedHashMap<>();
    private long digest;

    Journal(VirtualClock clock, @Nullable PrintStream out) {
        this.clock = clock;
        this.out = out;
    }

    /** Covers each event and each value with its time, so two runs that differ at all differ here. */
    long digest() {
        return digest;
    }

    void mix(long number) {
        digest = (digest * 31 + number) * 0x9E3779B97F4A7C15L + clock.nanoTime();
    }

    void note(Object who, String what) {
        count(what, 1);
        tell(who, what);
    }

    void count(String what, long amount) {
        counts.merge(what, amount, Long::sum);
    }

    void tell(Object who, String what) {
        mix(what.hashCode());
        if (out != null) {
            out.printf(Locale.ROOT, "%11.6f  %-12s %s%n", clock.nanoTime() / 1e9, who, what);
        }
    }

    /** It does not throw, since the stack would take that for a callback's failure. */
    void violate(Object who, String rule) {
        tell(who, "VIOLATION: " + rule);
        if (violations.size() < MOST_VIOLATIONS) {
            violations.add(who + ": " + rule);
        }
    }

    void require(boolean holds, Object who, String rule) {
        if (!holds) {
            violate(who, rule);
        }
    }

    /** The future must complete, and may fail only with one of the library's own exceptions. */
    <T> Pending<T> track(Object who, String what, Pending<T> future) {
        owed.put(future, who + " " + what);
        future.whenComplete((value, wrapped) -> {
            owed.remove(future);
            count("futures", 1);
            Throwable failure = wrapped == null ? null : EventLoop.unwrap(wrapped);
            if (failure == null) {
                note(who, what + " done");
            } else if (failure instanceof BluetoothException || failure instanceof CancellationException) {
                tell(who, what + " failed: " + failure.getMessage());
            } else {
                violate(who, what + " failed with " + failure + " at " + failure.getStackTrace()[0]);
            }
        });
        return future;
    }

    boolean owesNothing() {
        return owed.isEmpty();
    }

    void requireNothingOwed() {
        owed.values().forEach(future -> violate(future, "never completed"));
    }
}

package dev.airocbridge.hci.monitor.internal;

import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.monitor.Crash;
import dev.airocbridge.hci.monitor.CrashException;
import dev.airocbridge.hci.monitor.MonitorEvent;
import dev.airocbridge.hci.monitor.MonitorEvent.Line;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import dev.airocbridge.hci.util.Text;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The pending waits for events, and the lines that {@code expect} has not yet passed. The state belongs to the loop.
 */
public final class Waits {
    private static final int MOST_LINES = 10_000;
    private static final int MOST_CHARACTERS = 1 << 20;
    private static final int QUOTED = 120;

    /** How long a wait goes on past its time for a dump to end. One takes about 36 s at 115200 baud. */
    private static final Duration DUMP_TIME = Duration.ofSeconds(60);

    private final String name;
    private final EventLoop loop;
    private final List<Wait<?>> waiting = new CopyOnWriteArrayList<>();
    private final Deque<Line> lines = new ArrayDeque<>();
    private final AtomicReference<@Nullable Crash> unreported = new AtomicReference<>();
    private int characters;
    private @Nullable Line lastLine;
    private boolean dumping;
    private @Nullable ControllerException ended;

    public Waits(String name, EventLoop loop) {
        this.name = name;
        this.loop = loop;
    }

    public Pending<Line> line(Pattern pattern, Duration timeout) {
        return loop.submit(result -> {
            Predicate<MonitorEvent> matches = event -> event instanceof Line line && finds(pattern, line);
            Optional<Line> earlier = unreported.get() != null || dumping
                    ? Optional.empty()
                    : lines.stream().filter(matches).findFirst();
            if (earlier.isPresent()) {
                passUpTo(earlier.get());
                result.complete(earlier.get());
            } else {
                add(result, Line.class, matches, timeout, () -> result.completeExceptionally(noLine(pattern, timeout)));
            }
        });
    }

    public Pending<Void> quiet(Duration time) {
        return loop.submit(result -> add(result, Void.class, event -> false, time, () -> result.complete(null)));
    }

    public Pending<Crash> crash(Duration timeout) {
        return loop.call(() -> event(
                Crash.class,
                any -> true,
                timeout,
                () -> new DeadlineException(name + " sent no crash dump within " + words(timeout))));
    }

    /** The next event of a type that passes the test. On the loop, so that none is missed. */
    <T extends MonitorEvent> Pending<T> event(
            Class<T> type, Predicate<T> test, Duration timeout, Supplier<RuntimeException> late) {
        Pending<T> result = loop.newPending();
        add(
                result,
                type,
                event -> type.isInstance(event) && test.test(type.cast(event)),
                timeout,
                () -> result.completeExceptionally(late.get()));
        return result;
    }

    /** Forgets the lines so far, from any thread. */
    public void forgetLines() {
        loop.execute(() -> {
            lines.clear();
            characters = 0;
        });
    }

    /** Takes the crash that no wait has reported, if there is one. Any thread. */
    public Optional<CrashException> takeUnreported() {
        return Optional.ofNullable(unreported.getAndSet(null)).map(crash -> new CrashException(name, crash));
    }

    public void accept(MonitorEvent event) {
        if (event instanceof Crash crash) {
            dumping = false;
            if (waiting.isEmpty()) {
                unreported.compareAndSet(null, crash);
            }
            List.copyOf(waiting).forEach(wait -> wait.crashed(crash));
            return;
        }
        dumping |= event instanceof MonitorEvent.DumpBegun;
        if (event instanceof Line line) {
            remember(line);
        }
        if (!dumping) {
            waiting.forEach(wait -> wait.offer(event));
        }
    }

    /** Fails every wait, now and later, because the port is closed or lost. */
    public void end(ControllerException reason) {
        ended = reason;
        waiting.forEach(wait -> wait.result.completeExceptionally(reason));
    }

    /** Why the port was closed or lost, if it was. */
    Optional<ControllerException> ended() {
        return Optional.ofNullable(ended);
    }

    private <T> void add(
            Pending<T> result, Class<T> type, Predicate<MonitorEvent> test, Duration timeout, Runnable late) {
        if (result.isDone()) {
            return;
        }
        Wait<T> wait = new Wait<>(result, type, test, late);
        Crash crash = unreported.getAndSet(null);
        if (crash != null) {
            wait.crashed(crash);
        } else if (ended != null) {
            result.completeExceptionally(ended);
        } else {
            waiting.add(wait);
            wait.timer.start(timeout);
            result.whenComplete((value, failure) -> {
                waiting.remove(wait);
                loop.execute(wait.timer::cancel);
            });
        }
    }

    private static boolean finds(Pattern pattern, Line line) {
        try {
            return pattern.matcher(line.text()).find();
        } catch (StackOverflowError e) {
            throw new BluetoothException("the pattern recurses too deeply on a line of "
                    + line.text().length() + " characters");
        }
    }

    private void remember(Line line) {
        lastLine = line;
        lines.add(line);
        characters += line.text().length();
        while (lines.size() > MOST_LINES || characters > MOST_CHARACTERS) {
            characters -= lines.remove().text().length();
        }
    }

    private void passUpTo(Line line) {
        boolean passed = false;
        while (!passed && !lines.isEmpty()) {
            Line first = lines.remove();
            characters -= first.text().length();
            passed = first.equals(line);
        }
    }

    private DeadlineException noLine(Pattern pattern, Duration timeout) {
        String last = lastLine == null ? null : lastLine.text();
        return new DeadlineException(Text.printable("no line from " + name + " matched '" + pattern + "' within "
                + words(timeout) + ". "
                + (last == null
                        ? "No text came."
                        : "The last was: " + last.substring(0, Math.min(last.length(), QUOTED)))));
    }

    private static String words(Duration time) {
        return time.toMillis() % 1000 == 0 ? time.toSeconds() + " s" : time.toMillis() + " ms";
    }

    private final class Wait<T> {
        final Pending<T> result;
        final Timer timer = loop.newTimer(this::timeUp);
        private final Class<T> type;
        private final Predicate<MonitorEvent> test;
        private final Runnable late;
        private boolean extended;

        Wait(Pending<T> result, Class<T> type, Predicate<MonitorEvent> test, Runnable late) {
            this.result = result;
            this.type = type;
            this.test = test;
            this.late = late;
        }

        void offer(MonitorEvent event) {
            try {
                if (test.test(event)) {
                    if (event instanceof Line line) {
                        passUpTo(line);
                    }
                    result.complete(type.cast(event));
                }
            } catch (BluetoothException e) {
                result.completeExceptionally(e);
            }
        }

        void crashed(Crash crash) {
            if (type == Crash.class) {
                result.complete(type.cast(crash));
            } else {
                result.completeExceptionally(new CrashException(name, crash));
            }
        }

        private void timeUp() {
            if (!dumping) {
                late.run();
            } else if (extended) {
                result.completeExceptionally(new DeadlineException("the application on " + name
                        + " crashed, and its dump has not ended within " + words(DUMP_TIME)));
            } else {
                extended = true;
                timer.start(DUMP_TIME);
            }
        }
    }
}

package dev.airocbridge.cli.event;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Shutdown;
import dev.airocbridge.cli.common.StandardStream;
import dev.airocbridge.hci.util.Text;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Prints events in order, on its own thread, so that a slow reader cannot hold the stack up. An event that does not fit
 * the backlog is counted, and the count is printed in its place. Nothing is printed before {@link #start}. Safe for any
 * thread.
 */
public final class EventLog implements AutoCloseable {
    /** The most text that may wait, in characters: about 20 seconds of 244-byte values at full speed. */
    private static final int BACKLOG = 8 << 20;

    private static final int BATCH = 32 << 10;
    private static final long POLL_MILLIS = 50;
    private static final long LAST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

    /**
     * Text that waits to be printed.
     *
     * @param events how many events are lost if the line is not printed
     */
    private record Line(String text, long events) {}

    private final PrintWriter out;
    private final boolean json;
    private final Consumer<String> warn;
    private final Thread printer = new Thread(this::print, "airoc-events");
    private final Deque<Line> backlog = new ArrayDeque<>();
    private long characters;
    private long gap;
    private long dropped;
    private long waiting;
    private boolean started;
    private boolean closed;
    private volatile boolean readerGone;
    private volatile Runnable onReaderGone = () -> {};

    /**
     * Creates a log that waits for {@link #start}.
     *
     * @param warn is told at the end how many events were not shown, if any
     */
    public EventLog(PrintWriter out, boolean json, Consumer<String> warn) {
        this.out = out;
        this.json = json;
        this.warn = warn;
        printer.setDaemon(true);
    }

    /** Begins to print: this event first, and then those that have been waiting. Later calls do nothing. */
    public synchronized void start(ObjectNode ready, @Nullable String text) {
        if (!started) {
            started = true;
            String line = json ? JsonLines.line(ready) : text;
            if (line != null) {
                backlog.addFirst(new Line(line, 0));
                characters += line.length() + 1;
            }
            printer.start();
        }
    }

    /** Begins to print, for a command that has no first event of its own. */
    public synchronized void start() {
        if (!started) {
            started = true;
            printer.start();
        }
    }

    /** Adds an event in whichever form is printed, without waiting. The text is escaped here. */
    public void add(ObjectNode event, Supplier<String> text) {
        offer(json ? JsonLines.line(event) : Text.printable(text.get()));
    }

    /** Adds an event that has no text. */
    public void add(ObjectNode event) {
        if (json) {
            offer(JsonLines.line(event));
        }
    }

    /** Adds a finished line, without waiting. */
    public synchronized void offer(String line) {
        // Once dropping has begun, it lasts until the backlog is half empty, so that one gap is not reported as many.
        if (characters > (gap == 0 ? BACKLOG : BACKLOG / 2)) {
            gap++;
            dropped++;
        } else {
            append(line, 1);
        }
    }

    /**
     * Adds finished lines, and then waits while the backlog is full. They are dropped only if the output is given up.
     *
     * @throws CancellationException if the thread is interrupted in that wait
     */
    public synchronized void put(String lines) {
        if (isGivenUp()) {
            offer(lines);
            return;
        }
        append(lines, 1);
        try {
            while (started && !readerGone && characters > BACKLOG / 2 && !isGivenUp()) {
                wait(POLL_MILLIS);
            }
        } catch (InterruptedException e) {
            throw new CancellationException();
        }
    }

    /**
     * Waits up to the timeout until all is printed.
     *
     * @throws CancellationException if the thread is interrupted
     */
    public synchronized void drain(Duration timeout) {
        long deadline = System.nanoTime() + timeout.toNanos();
        try {
            while (isPrinting() && deadline - System.nanoTime() > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException e) {
            throw new CancellationException();
        }
    }

    /** Runs the action, on the printing thread, if the output is closed or cannot be written. */
    public void onReaderGone(Runnable action) {
        onReaderGone = action;
    }

    public boolean isReaderGone() {
        return readerGone;
    }

    /** How many events were not shown. It is final after {@link #close}. */
    public synchronized long dropped() {
        return dropped;
    }

    private boolean isGivenUp() {
        return out instanceof StandardStream.Printer stream && stream.isGivenUp();
    }

    private boolean isPrinting() {
        return started && !readerGone && (characters > 0 || gap > 0);
    }

    private void append(String text, long events) {
        endGap();
        backlog.add(new Line(text, events));
        characters += text.length() + 1;
        waiting += events;
        notifyAll();
    }

    private void endGap() {
        if (gap > 0) {
            long count = gap;
            gap = 0;
            append(
                    json
                            ? JsonLines.line(Events.named("dropped").put("count", count))
                            : "(" + count + " events came too fast to be shown)",
                    0);
        }
    }

    private void print() {
        StandardStream.letThisThreadWait();
        try {
            for (List<Line> batch = nextBatch(); !batch.isEmpty(); batch = nextBatch()) {
                out.println(batch.stream().map(Line::text).collect(Collectors.joining(System.lineSeparator())));
                if (out.checkError()) {
                    readerGone = true;
                    onReaderGone.run();
                    return;
                }
                printed(batch);
            }
        } catch (InterruptedException e) {
            readerGone = true;
        } finally {
            printed(List.of());
        }
    }

    /** Waits for the next lines to print. Empty once the log is closed and all is printed. */
    private synchronized List<Line> nextBatch() throws InterruptedException {
        while (backlog.isEmpty() && gap == 0 && !closed) {
            wait();
        }
        if (backlog.isEmpty()) {
            endGap();
        }
        List<Line> batch = new ArrayList<>();
        for (int size = 0; size < BATCH && !backlog.isEmpty(); batch.add(backlog.remove())) {
            size += backlog.element().text().length();
        }
        return batch;
    }

    private synchronized void printed(List<Line> batch) {
        for (Line line : batch) {
            characters -= line.text().length() + 1;
            waiting -= line.events();
        }
        notifyAll();
    }

    /** Waits for the reader to take the rest; after Ctrl-C, only for a moment. An output that is given up is not waited for. */
    @Override
    public void close() {
        long lost;
        synchronized (this) {
            if (closed) {
                return;
            }
            onReaderGone = () -> {};
            awaitReader();
            closed = true;
            dropped += started && !readerGone ? waiting : 0;
            lost = dropped;
            backlog.clear();
            gap = 0;
            notifyAll();
        }
        if (lost > 0) {
            warn.accept(lost + " events were not shown, because the output was not read in time");
        }
    }

    private void awaitReader() {
        long lastUnhurried = System.nanoTime();
        boolean hurried = false;
        while (isPrinting() && System.nanoTime() - lastUnhurried < LAST_WAIT_NANOS && !isGivenUp()) {
            try {
                wait(POLL_MILLIS);
            } catch (InterruptedException e) {
                hurried = true;
            }
            lastUnhurried = hurried || Shutdown.isUnderWay() ? lastUnhurried : System.nanoTime();
        }
    }
}

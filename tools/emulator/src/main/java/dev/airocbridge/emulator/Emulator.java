package dev.airocbridge.emulator;

import dev.airocbridge.emulator.internal.line.Pty;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.emulator.internal.radio.Air;
import dev.airocbridge.hci.time.Timebase;
import dev.airocbridge.hci.time.VirtualClock;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.TimeSource;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * Emulated AIROC boards that share one radio. They model UART time, USB latency, air time and buffers, and hold their
 * hosts to the rules of HCI.
 *
 * <p>In real time the emulator has a thread of its own, and is safe for any thread. On a virtual clock it has none.
 */
public final class Emulator implements AutoCloseable {
    private final EventLoop loop;
    private final Timeline timeline;
    private final Air air;
    private final List<Board> boards = new ArrayList<>();
    private boolean closed;

    Emulator(Timebase timebase, LongSupplier stolen) {
        loop = TimeSource.of(timebase).newLoop("airoc-emulator");
        timeline = new Timeline(loop, stolen);
        air = new Air(timeline);
    }

    /** An emulator on a virtual clock. Its boards run while the clock runs, the same way each time. */
    public static Emulator on(VirtualClock clock) {
        return new Emulator(clock, () -> 0);
    }

    public static Emulator realTime() {
        return new Emulator(Timebase.system(), () -> 0);
    }

    /** Whether {@link Board#openPty()} can work here: on 64-bit Linux and macOS. */
    public static boolean supportsPtys() {
        return Pty.isSupported();
    }

    public Board addBoard() {
        return addBoard(BoardOptions.defaults());
    }

    /** Adds a board that is powered and ready. */
    public Board addBoard(BoardOptions options) {
        return timeline.call(() -> {
            if (closed) {
                throw new IllegalStateException("the emulator is closed");
            }
            Board board = new Board(timeline, air, boards.size(), options);
            boards.add(board);
            return board;
        });
    }

    public List<Board> boards() {
        return timeline.call(() -> List.copyOf(boards));
    }

    /**
     * The real time, in all, for which the boards stood still because this machine kept the emulator waiting. If it
     * grew by a tenth of a run's length, a rate measured by the wall clock is a tenth too low. Zero on a virtual clock.
     */
    public Duration lag() {
        return Duration.ofNanos(timeline.lag());
    }

    /**
     * Unplugs every board.
     *
     * @throws IllegalStateException if a host broke the rules of HCI, unless its board is {@linkplain
     *     BoardOptions.Builder#lenient lenient} or the breaches were {@linkplain Board#takeBreaches() taken}
     */
    @Override
    public void close() {
        List<String> breaches = new ArrayList<>();
        timeline.run(() -> {
            closed = true;
            for (Board board : boards) {
                board.close().forEach(breach -> breaches.add(board + ": " + breach));
            }
        });
        loop.close();
        if (!breaches.isEmpty()) {
            throw new IllegalStateException("a host broke the rules of HCI:\n" + String.join("\n", breaches));
        }
    }
}

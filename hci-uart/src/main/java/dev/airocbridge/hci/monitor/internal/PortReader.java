package dev.airocbridge.hci.monitor.internal;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.ControllerException.Kind;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;

/**
 * Reads a port, and hands each read to the loop, even an empty one. The next read waits until the last is decoded, so
 * nothing queues here: if the loop falls behind, flow control holds the board back.
 */
public final class PortReader {
    /** How long a real port's read waits, which a virtual clock has to imitate. */
    private static final Duration READ_TIMEOUT = Duration.ofMillis(100);

    private final BoardLine line;
    private final EventLoop loop;
    private final SpeedFinder consumer;
    private final Consumer<ControllerException> onEnd;
    private final byte[] buffer = new byte[4096];
    private final Timer poll;
    private boolean ended;

    /**
     * Creates a reader that has not started.
     *
     * @param onEnd is told on the loop why nothing more will come
     */
    public PortReader(BoardLine line, EventLoop loop, SpeedFinder consumer, Consumer<ControllerException> onEnd) {
        this.line = line;
        this.loop = loop;
        this.consumer = consumer;
        this.onEnd = onEnd;
        poll = loop.newTimer(this::readVirtual);
    }

    /** Reads until the port is closed or lost. */
    public void start() {
        if (loop.time().isVirtual()) {
            line.channel().onReadable(() -> poll.start(Duration.ZERO));
            poll.start(Duration.ZERO);
        } else {
            loop.time().background("airoc-read " + line.name(), this::readReal);
        }
    }

    /** Closes the port. The result completes when the last event has been reported. */
    public Pending<Boolean> close() {
        line.close();
        return loop.submit(done -> {
            end(new ControllerException(Kind.CLOSED, "the monitor of " + line.name() + " is closed"));
            done.complete(true);
        });
    }

    private void readVirtual() {
        try {
            int count = line.channel().read(buffer);
            poll.start(count > 0 ? Duration.ZERO : READ_TIMEOUT);
            deliver(count);
        } catch (IOException e) {
            lose(e);
        }
    }

    private void readReal() {
        Semaphore decoded = new Semaphore(0);
        try {
            while (!line.isClosed()) {
                int count = line.channel().read(buffer);
                loop.execute(() -> {
                    try {
                        deliver(count);
                    } finally {
                        decoded.release();
                    }
                });
                decoded.acquireUninterruptibly();
            }
        } catch (IOException e) {
            lose(e);
        } catch (ControllerException wrongKindOfPort) {
            loop.execute(() -> end(wrongKindOfPort));
        }
    }

    private void deliver(int count) {
        if (!ended) {
            consumer.accept(buffer, count, loop.nanoTime());
        }
    }

    private void lose(IOException cause) {
        if (!line.expectsLoss()) {
            loop.execute(() -> end(line.lost(cause)));
        }
    }

    private void end(ControllerException reason) {
        poll.cancel();
        if (!ended) {
            ended = true;
            consumer.finish(loop.nanoTime());
            onEnd.accept(reason);
        }
    }
}

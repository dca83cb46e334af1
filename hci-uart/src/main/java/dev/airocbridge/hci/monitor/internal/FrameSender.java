package dev.airocbridge.hci.monitor.internal;

import dev.airocbridge.hci.airoc.internal.WicedHci;
import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.error.DeadlineException;
import dev.airocbridge.hci.monitor.MonitorEvent.Frame;
import dev.airocbridge.hci.monitor.MonitorEvent.SpeedFound;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.internal.EventLoop;
import dev.airocbridge.hci.time.internal.Timer;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/** Sends frames one at a time and in order, but only at a speed that is known to be right. Safe for any thread. */
public final class FrameSender {
    private static final Duration SPEED_TIME = Duration.ofSeconds(3);
    private static final Duration WRITE_TIME = Duration.ofSeconds(2);
    private static final Duration REPLY_TIME = Duration.ofSeconds(2);

    private final String name;
    private final BoardLine line;
    private final EventLoop loop;
    private final SpeedFinder speed;
    private final Waits waits;
    private Pending<?> last;
    private boolean writing;

    public FrameSender(BoardLine line, EventLoop loop, SpeedFinder speed, Waits waits) {
        this.name = line.name();
        this.line = line;
        this.loop = loop;
        this.speed = speed;
        this.waits = waits;
        last = loop.completed(true);
    }

    /** Completes once a frame could be sent. */
    public Pending<Boolean> ready() {
        return inTurn(() -> loop.completed(true));
    }

    public Pending<Void> send(byte[] frame) {
        return inTurn(() -> write(frame));
    }

    /**
     * Sends a command and waits for its reply. A status does not name its command, so the next frame waits for this
     * one's answer.
     */
    public Pending<Frame> ask(String what, int opcode, byte[] payload, int replyOpcode) {
        return inTurn(() -> {
            Pending<Frame> reply = waits.event(
                    Frame.class,
                    frame -> frame.opcode() == replyOpcode,
                    REPLY_TIME,
                    () -> new DeadlineException(name + " did not answer " + what + " within " + REPLY_TIME.toSeconds()
                            + " s. An application answers only the commands that it has code for."));
            Pending<Frame> answered = write(WicedHci.frame(opcode, payload)).then(written -> reply);
            answered.whenComplete((frame, failure) -> reply.cancel(false));
            return answered;
        });
    }

    private <T> Pending<T> inTurn(Supplier<Pending<T>> work) {
        return loop.submit(result -> {
            Pending<T> done = loop.newPending();
            Pending<?> previous = last;
            last = done;
            EventLoop.forward(done, result);
            previous.whenComplete((value, failure) -> loop.execute(() ->
                    EventLoop.forward(knownSpeed().then(known -> result.isDone() ? result.view() : work.get()), done)));
        });
    }

    private Pending<?> knownSpeed() {
        return speed.isSearching()
                ? waits.event(SpeedFound.class, any -> true, SPEED_TIME, this::unknownSpeed)
                : loop.completed(true);
    }

    private RuntimeException unknownSpeed() {
        return new IllegalArgumentException("nothing was sent, because " + name + " has not shown its speed within "
                + SPEED_TIME.toSeconds() + " s, and a byte at a wrong speed can leave an application deaf. Give --baud:"
                + " the SDK's default is 3000000. In Java: MonitorOptions.withBaud.");
    }

    /** Writes a frame on another thread, since flow control can block a write until the port is closed. */
    private Pending<Void> write(byte[] frame) {
        if (waits.ended().isPresent() || writing) {
            return loop.failed(waits.ended().orElseGet(this::stalled));
        }
        LoggerFactory.getLogger(FrameSender.class).debug("{}: sending a frame of {} bytes", name, frame.length);
        Pending<Void> result = loop.newPending();
        Timer deadline = loop.newTimer(() -> result.completeExceptionally(stalled()));
        deadline.start(WRITE_TIME);
        writing = true;
        loop.offload("airoc-write " + name, () -> writeNow(frame)).whenComplete((written, failure) -> {
            writing = false;
            deadline.cancel();
            if (failure == null) {
                result.complete(null);
            } else {
                result.completeExceptionally(EventLoop.unwrap(failure));
            }
        });
        return result;
    }

    private boolean writeNow(byte[] frame) {
        try {
            line.channel().write(frame, frame.length);
            return true;
        } catch (IOException e) {
            throw line.lost(e);
        }
    }

    private ControllerException stalled() {
        return new ControllerException(
                ControllerException.Kind.STALLED,
                name + " takes no bytes: the board holds CTS off. If RTS and CTS are not wired, give --no-flow-control."
                        + " In Java: MonitorOptions.withFlowControl.");
    }
}

package dev.airocbridge.bench.run;

import dev.airocbridge.bench.model.Line;
import dev.airocbridge.hci.controller.Controller;
import dev.airocbridge.hci.metrics.HciMetric;
import dev.airocbridge.hci.spec.Command;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.hci.time.Pending;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Tells a stalled UART from an idle one. When a stream falters and the line is idle, it sends HCI_Read_BD_ADDR, which
 * needs no radio. If no byte at all comes back in time, the line has stalled.
 */
final class LineWatch {
    private static final long MARGIN = TimeUnit.MILLISECONDS.toNanos(3);

    /** A busy machine does not keep the reading thread waiting for this long while it goes on running ours. */
    private static final long BEYOND_DOUBT = TimeUnit.MILLISECONDS.toNanos(100);

    private static final int ACL_HEADER = 4;

    private final Controller controller;
    private final Line line;

    /** A driver may hand over a packet only when it is whole, so a line can be busy and yet silent for this long. */
    private final long packetNanos;

    private final long timeoutNanos;
    private long read;
    private long written;
    private long unsentNanos;
    private long quietNanos;
    private @Nullable Pending<?> probe;
    private boolean asking;
    private long commandsBefore;
    private long waitedNanos;
    private long longestHostStall;
    private boolean proven;
    private long stalls;
    private long provenNanos;
    private long stalledNanos;

    LineWatch(Controller controller, Line line) {
        this.controller = controller;
        this.line = line;
        this.packetNanos = Math.round(1000 * line.packetMicros(ACL_HEADER + line.aclSize()));
        this.timeoutNanos = MARGIN + 2 * (packetNanos + Math.round(line.latencyMs() * 1e6));
        this.written = controller.metric(HciMetric.BYTES_WRITTEN);
    }

    /**
     * <<<<<<< HEAD
     * Looks for a stall; called at each tick.
     *
     * @param nanos the time since the last call, less any for which this machine was stalled
     * @param faltering whether the stream is slow or silent; otherwise no command is sent, so as not to disturb it
     * =======
     * @param nanos the time since the last call, without any for which this machine stood still
     * @param stoodStill that time
     * @param faltering whether the stream gives a reason to ask; one that is well is never disturbed
     * >>>>>>> 5166103 (Fail a benchmark whose PHY fell back, at any speed)
     */
    void check(long nanos, long stoodStill, boolean faltering) {
        longestHostStall = Math.max(longestHostStall, stoodStill);
        long nowWritten = controller.metric(HciMetric.BYTES_WRITTEN);
        unsentNanos =
                Math.max(0, unsentNanos - nanos + Math.round(1000 * line.micros((double) (nowWritten - written))));
        written = nowWritten;
        long nowRead = controller.metric(HciMetric.BYTES_READ);
        if (nowRead != read) {
            read = nowRead;
            quietNanos = 0;
            asking = false;
        } else if (asking) {
            keepWaiting(nanos);
        } else {
            quietNanos += nanos;
            if (faltering && quietNanos > packetNanos && unsentNanos == 0) {
                ask();
            }
        }
    }

    private void ask() {
        if (probe == null || probe.isDone()) {
            commandsBefore = controller.metric(HciMetric.COMMANDS);
            probe = controller.send(Command.of(Opcode.READ_BD_ADDR));
        }
        asking = true;
        waitedNanos = 0;
        longestHostStall = 0;
        proven = false;
    }

    private void keepWaiting(long nanos) {
        if (controller.metric(HciMetric.COMMANDS) == commandsBefore) {
            return; // the stack's thread has yet to send it, which is no fault of the line
        }
        boolean known = waitedNanos > timeoutNanos;
        waitedNanos += nanos;
        if (waitedNanos > timeoutNanos) {
            stalls += known ? 0 : 1;
            stalledNanos += known ? nanos : waitedNanos;
        }
        if (proven || waitedNanos > timeoutNanos + Math.max(BEYOND_DOUBT, 2 * longestHostStall)) {
            provenNanos += proven ? nanos : waitedNanos;
            proven = true;
        }
    }

    long stalls() {
        return stalls;
    }

    long provenNanos() {
        return provenNanos;
    }

    long stalledNanos() {
        return stalledNanos;
    }
}

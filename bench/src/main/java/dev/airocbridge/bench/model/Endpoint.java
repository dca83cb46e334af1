package dev.airocbridge.bench.model;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** One side of a {@link Pipeline}: a host that takes no time, its line in both directions, and its controller. */
final class Endpoint {
    private static final int COMPLETED_PACKETS_EVENT = 7;

    /** The CYW20819 returns credits in pairs. It reports a single credit only after this long. */
    private static final double LONE_CREDIT_MICROS = 250_000;

    /** Assumed: a controller with this much waiting for its host takes nothing more from the air. */
    private static final int RECEIVE_BUFFER = 2048;

    private final Agenda agenda;
    private final Line line;
    private final SplittableRandom escapes;
    private final List<LinkEnd> ends = new ArrayList<>();

    private int credits;
    private int turn;
    private double downFree;
    private int downUnacknowledged;

    /** For each link, how often its completed packets have been reported. */
    private final Map<LinkEnd, Long> reports = new HashMap<>();

    private final Queue<Upward> waiting = new ArrayDeque<>();
    private int waitingBytes;
    private double upFree;
    private int upUnacknowledged;

    /** An HCI packet for the host, and what the host does about it. */
    private record Upward(int bytes, Runnable effect) {}

    /** Creates an idle endpoint that holds all of its credits. */
    Endpoint(Agenda agenda, Line line, long seed) {
        this.escapes = new SplittableRandom(seed);
        this.agenda = agenda;
        this.line = line;
        this.credits = line.aclCount();
    }

    /** Adds a link on which the host has so many PDUs to send. */
    LinkEnd open(Traffic traffic, long pdus, Runnable onData) {
        LinkEnd end = new LinkEnd(this, traffic, pdus, onData);
        ends.add(end);
        reports.put(end, 0L);
        return end;
    }

    /** Starts sending. With {@code odd}, the controller still holds one unreported credit. */
    void start(boolean odd) {
        if (odd && Math.min(line.creditBatch(), line.aclCount()) > 1) {
            credits--;
            ends.get(0).completed++;
            ends.get(0).outstanding++;
        }
        write(false);
    }

    /** The host writes all that its credits and H5's window allow. The first frame carries any acknowledgement. */
    private void write(boolean owesAcknowledgement) {
        boolean owes = owesAcknowledgement;
        while (credits > 0 && hasRoom(downUnacknowledged)) {
            LinkEnd end = nextToSend();
            if (end == null) {
                break;
            }
            Traffic.Fragment fragment = end.take();
            credits--;
            downUnacknowledged++;
            boolean acknowledges = owes;
            agenda.at(down(micros(Traffic.ACL_HEADER + fragment.bytes())), () -> store(end, fragment, acknowledges));
            owes = false;
        }
        if (owes) {
            agenda.at(down(line.acknowledgementMicros()), () -> {
                upUnacknowledged--;
                sendUp(false);
            });
        }
    }

    /**
     * Shares the buffers as {@code AclScheduler} does: first a link that lacks the second of a pair, then in turn those
     * under their share, then the others. The last buffers are kept for links that have none.
     */
    private @Nullable LinkEnd nextToSend() {
        if (ends.size() == 1) {
            return ends.get(0).isReady() ? ends.get(0) : null;
        }
        int busy = 0;
        boolean pairToSpare = line.aclCount() >= 6;
        for (LinkEnd end : ends) {
            busy += end.outstanding > 0 ? 1 : 0;
            pairToSpare &= end.outstanding != 1;
        }
        int kept = busy == ends.size() ? 0 : pairToSpare ? 2 : 1;
        for (LinkEnd end : ends) {
            if (end.outstanding % 2 == 1 && (end.outstanding == 1 || credits > kept) && end.isReady()) {
                return end;
            }
        }
        for (int step = 0; step < 2 * ends.size(); step++) {
            turn = (turn + 1) % ends.size();
            LinkEnd end = ends.get(turn);
            boolean mayTake = step < ends.size() ? end.outstanding * busy < line.aclCount() : credits > 1;
            if (end.isReady() && (end.outstanding == 0 || (credits > kept && mayTake))) {
                return end;
            }
        }
        return null;
    }

    private boolean hasRoom(int unacknowledged) {
        return !line.h5() || unacknowledged < line.h5Window();
    }

    /** Occupies the wire to the controller for this long, and returns the time of arrival. */
    private double down(double micros) {
        downFree = Math.max(downFree, agenda.now()) + micros;
        return downFree;
    }

    /** Sends a packet to the host, and returns its time of arrival. All of the line's latency is counted this way. */
    private double up(int bytes) {
        upFree = Math.max(upFree, agenda.now()) + micros(bytes);
        return upFree + line.latencyMs() * 1000;
    }

    /**
     * A packet's time on the wire. On H5 it varies a little with SLIP escaping, so a stream that only just keeps up
     * does so in some connection events and not in others.
     */
    private double micros(int bytes) {
        if (!line.h5()) {
            return line.packetMicros(bytes);
        }
        double spread = Math.sqrt(bytes * Line.ESCAPED_SHARE);
        return line.packetMicros(bytes) + line.micros(spread * escapes.nextGaussian());
    }

    private void store(LinkEnd end, Traffic.Fragment fragment, boolean acknowledges) {
        upUnacknowledged -= acknowledges ? 1 : 0;
        sendUp(line.h5());
        end.store(fragment);
    }

    void toHost(int bytes, Runnable effect) {
        waiting.add(new Upward(bytes, effect));
        waitingBytes += bytes;
        sendUp(false);
    }

    /** The controller sends its host all that H5's window allows. The first frame carries any acknowledgement. */
    private void sendUp(boolean owesAcknowledgement) {
        boolean owes = owesAcknowledgement;
        while (!waiting.isEmpty() && hasRoom(upUnacknowledged)) {
            Upward packet = waiting.remove();
            waitingBytes -= packet.bytes;
            upUnacknowledged++;
            int acknowledged = owes ? 1 : 0;
            agenda.at(up(packet.bytes), () -> {
                downUnacknowledged -= acknowledged;
                packet.effect.run();
                write(line.h5());
            });
            owes = false;
        }
        if (owes) {
            agenda.at(up(0), () -> {
                downUnacknowledged--;
                write(false);
            });
        }
    }

    boolean isCongested() {
        return waitingBytes >= RECEIVE_BUFFER || upFree - agenda.now() > line.micros(RECEIVE_BUFFER);
    }

    /** Frees a buffer. When the time for a single credit is up, the other links' singles go with it. */
    void complete(LinkEnd end) {
        if (++end.completed >= Math.min(line.creditBatch(), line.aclCount())) {
            reportCompleted(end);
        } else if (end.completed == 1) {
            Long before = reports.get(end);
            agenda.at(agenda.now() + LONE_CREDIT_MICROS, () -> {
                if (Objects.equals(reports.get(end), before)) {
                    ends.stream().filter(each -> each.completed > 0).forEach(this::reportCompleted);
                }
            });
        }
    }

    private void reportCompleted(LinkEnd end) {
        int count = end.completed;
        end.completed = 0;
        reports.merge(end, 1L, Long::sum);
        toHost(COMPLETED_PACKETS_EVENT, () -> {
            credits += count;
            end.outstanding -= count;
        });
    }
}

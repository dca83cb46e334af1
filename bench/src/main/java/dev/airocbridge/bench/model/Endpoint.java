package dev.airocbridge.bench.model;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.SplittableRandom;

/** One side of a {@link Pipeline}: a host that takes no time, its line in both directions, and its controller. */
final class Endpoint {
    private static final int COMPLETED_PACKETS_EVENT = 7;

    /** The CYW20819 returns credits in pairs. It reports a single credit only after this long. */
    private static final double LONE_CREDIT_MICROS = 250_000;

    /** Assumed: a controller with this much waiting for its host takes nothing more from the air. */
    private static final int RECEIVE_BUFFER = 2048;

    private final Traffic traffic;
    private final Agenda agenda;
    private final Line line;
    private final Runnable onData;
    private final SplittableRandom escapes;

    /** How many more PDUs the host has to send. */
    private long backlog;

    /** The air time of the data that has reached the other host. Counting time lets a partly sent PDU count in part. */
    private double arrivedMicros;

    private int nextFragment;
    private int credits;
    private double downFree;
    private int downUnacknowledged;

    private final Queue<Traffic.Fragment> buffered = new ArrayDeque<>();
    private int nextPiece;
    private int sentOfPdu;
    private int completed;
    private long reports;

    private final Queue<Upward> waiting = new ArrayDeque<>();
    private int waitingBytes;
    private double upFree;
    private int upUnacknowledged;

    /** An HCI packet for the host, and what the host does about it. */
    private record Upward(int bytes, Runnable effect) {}

    /**
     * Creates an idle endpoint that holds all of its credits.
     *
     * @param onData runs when a packet has reached the controller
     */
    Endpoint(Agenda agenda, Line line, Traffic traffic, long seed, Runnable onData) {
        this.escapes = new SplittableRandom(seed);
        this.agenda = agenda;
        this.line = line;
        this.traffic = traffic;
        this.onData = onData;
        this.credits = line.aclCount();
    }

    void holdBackOneCredit() {
        if (Math.min(line.creditBatch(), line.aclCount()) > 1) {
            credits--;
            completed++;
        }
    }

    void send(long pdus) {
        backlog += pdus;
        write(false);
    }

    /** The host writes all that its credits and H5's window allow. The first frame carries any acknowledgement. */
    private void write(boolean owesAcknowledgement) {
        boolean owes = owesAcknowledgement;
        while (backlog > 0 && credits > 0 && hasRoom(downUnacknowledged)) {
            Traffic.Fragment fragment = traffic.fragments().get(nextFragment++);
            if (nextFragment == traffic.fragments().size()) {
                nextFragment = 0;
                backlog--;
            }
            credits--;
            downUnacknowledged++;
            boolean acknowledges = owes;
            agenda.at(down(micros(Traffic.ACL_HEADER + fragment.bytes())), () -> store(fragment, acknowledges));
            owes = false;
        }
        if (owes) {
            agenda.at(down(line.acknowledgementMicros()), () -> {
                upUnacknowledged--;
                sendUp(false);
            });
        }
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

    private void store(Traffic.Fragment fragment, boolean acknowledges) {
        buffered.add(fragment);
        upUnacknowledged -= acknowledges ? 1 : 0;
        sendUp(line.h5());
        onData.run();
    }

    private void toHost(int bytes, Runnable effect) {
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

    /** The payload size of the controller's next packet for the air; 0 if it has none. */
    int piece() {
        return buffered.isEmpty() ? 0 : buffered.element().pieces().get(nextPiece);
    }

    void forgetArrivals() {
        arrivedMicros = 0;
    }

    /** The goodput of what has reached the other host since {@link #forgetArrivals}, over this many microseconds. */
    double kbps(double micros) {
        return traffic.kbps(micros) * arrivedMicros / traffic.airMicros();
    }

    boolean isBetweenPdus() {
        return sentOfPdu == 0;
    }

    boolean isCongested() {
        return waitingBytes >= RECEIVE_BUFFER || upFree - agenda.now() > line.micros(RECEIVE_BUFFER);
    }

    /** Delivers the next packet over the air. If it ends a PDU that needs an answer, the other host sends one. */
    void deliver(Endpoint receiver, boolean answered) {
        int piece = piece();
        sentOfPdu += piece;
        if (sentOfPdu == traffic.frameBytes()) {
            sentOfPdu = 0;
        }
        int answers = answered && sentOfPdu == 0 ? 1 : 0;
        receiver.toHost(Traffic.ACL_HEADER + piece, () -> {
            receiver.backlog += answers;
            arrivedMicros += traffic.exchangeMicros(piece);
        });
        if (++nextPiece == buffered.element().pieces().size()) {
            nextPiece = 0;
            buffered.remove();
            complete();
        }
    }

    private void complete() {
        if (++completed >= Math.min(line.creditBatch(), line.aclCount())) {
            reportCompleted();
        } else if (completed == 1) {
            long before = reports;
            agenda.at(agenda.now() + LONE_CREDIT_MICROS, () -> {
                if (reports == before) {
                    reportCompleted();
                }
            });
        }
    }

    private void reportCompleted() {
        int count = completed;
        completed = 0;
        reports++;
        toHost(COMPLETED_PACKETS_EVENT, () -> credits += count);
    }
}

package dev.airocbridge.bench.model;

import java.util.ArrayDeque;
import java.util.Queue;

/** One link's queues in an {@link Endpoint}: what its host has to send, and what its controller holds. */
final class LinkEnd {
    private final Endpoint endpoint;
    private final Traffic traffic;
    private final Runnable onData;

    /** Packets that the host has written, and whose credits it has not had back. */
    int outstanding;

    /** Packets that the controller has sent, and not yet reported. */
    int completed;

    /** How many more PDUs the host has to send. */
    private long backlog;

    private int nextFragment;

    /** How many more frames the other host allows. */
    private long channelCredits;

    /** The channel credits that this host has to give back, and how many it collects before it does. */
    private int owed;

    private int owedBatch = Integer.MAX_VALUE;

    private final Queue<Traffic.Fragment> buffered = new ArrayDeque<>();
    private int nextPiece;
    private int sentOfPdu;

    /** The air time of the data that has reached the other host. Counting time lets a partly sent PDU count in part. */
    private double arrivedMicros;

    /** @param onData runs when a packet has reached the controller */
    LinkEnd(Endpoint endpoint, Traffic traffic, long pdus, Runnable onData) {
        this.endpoint = endpoint;
        this.traffic = traffic;
        this.backlog = pdus;
        this.onData = onData;
        Channel channel = traffic.link().channel();
        this.channelCredits = channel == null ? Long.MAX_VALUE : Math.max(1, channel.credits());
    }

    boolean isReady() {
        return opensFrame() ? owed >= owedBatch || (backlog > 0 && channelCredits > 0) : backlog > 0;
    }

    private boolean opensFrame() {
        return traffic.fragments().get(nextFragment).opensFrame();
    }

    /** The host's next ACL packet. Channel credits go ahead of data. */
    Traffic.Fragment take() {
        outstanding++;
        if (opensFrame() && owed >= owedBatch) {
            int credits = owed;
            owed = 0;
            return Traffic.Fragment.granting(credits);
        }
        channelCredits -= opensFrame() ? 1 : 0;
        Traffic.Fragment fragment = traffic.fragments().get(nextFragment++);
        if (nextFragment == traffic.fragments().size()) {
            nextFragment = 0;
            backlog--;
        }
        return fragment;
    }

    void store(Traffic.Fragment fragment) {
        buffered.add(fragment);
        onData.run();
    }

    /** The payload size of the controller's next packet for the air; 0 if it has none. */
    int piece() {
        return buffered.isEmpty() ? 0 : buffered.element().pieces().get(nextPiece);
    }

    boolean isBetweenPdus() {
        return sentOfPdu == 0;
    }

    /** Delivers the next packet over the air, unless the receiving controller is full. The packet then waits. */
    void deliver(LinkEnd receiver) {
        if (receiver.endpoint.isCongested()) {
            return;
        }
        int piece = piece();
        Traffic.Fragment fragment = buffered.element();
        boolean last = ++nextPiece == fragment.pieces().size();
        receiver.endpoint.toHost(
                Traffic.ACL_HEADER + piece,
                fragment.grant() > 0
                        ? () -> receiver.channelCredits += fragment.grant()
                        : arrival(receiver, piece, last && fragment.endsFrame()));
        if (last) {
            nextPiece = 0;
            buffered.remove();
            endpoint.complete(this);
        }
    }

    /** What the other host does with a packet of data: it answers a request, and owes a credit for a frame. */
    private Runnable arrival(LinkEnd receiver, int piece, boolean endsFrame) {
        sentOfPdu = (sentOfPdu + piece) % traffic.frameBytes();
        int answers = traffic.link().mode().isRoundTrip() && sentOfPdu == 0 ? 1 : 0;
        Channel channel = traffic.link().channel();
        return () -> {
            receiver.backlog += answers;
            arrivedMicros += traffic.exchangeMicros(piece);
            if (channel != null && endsFrame) {
                receiver.owed++;
                receiver.owedBatch = channel.creditBatch();
            }
        };
    }

    void forgetArrivals() {
        arrivedMicros = 0;
    }

    /** The goodput of what has reached the other host since {@link #forgetArrivals}, over this many microseconds. */
    double kbps(double micros) {
        return traffic.kbps(micros) * arrivedMicros / traffic.airMicros();
    }
}

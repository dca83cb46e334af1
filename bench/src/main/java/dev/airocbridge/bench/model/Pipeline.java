package dev.airocbridge.bench.model;

import java.util.Objects;

/**
 * Follows packets along a route until its goodput is steady. It assumes no loss on the air, and connection events that
 * last until the next exchange would not fit, or until neither controller has a packet ready.
 */
final class Pipeline {
    private static final double SLOT_PAIR_MICROS = 1250;

    /** Twelve events hold a whole number of any pattern that repeats after one, two, three, four or six. */
    private static final int EVENTS = 12;

    private static final int EXCHANGES = 120;

    /** Events that together hold this many exchanges are long, and a few of them are enough. */
    private static final int MANY_EXCHANGES = 1500;

    private final Agenda agenda = new Agenda();
    private final Link link;
    private final Link back;
    private final double interval;
    private final Endpoint sender;
    private final Endpoint receiver;
    private final double senderMicros;
    private final double receiverMicros;
    private final Runnable open = this::openEvent;
    private boolean awake;
    private double eventEnd;

    private boolean settled;
    private boolean done;
    private double start;
    private int events;
    private int exchanges;
    private double sentMicros;
    private double returnedMicros;

    /** In kbit/s. */
    record Goodput(double forward, double back) {
        double total() {
            return forward + back;
        }
    }

    private Pipeline(Route route) {
        link = route.link();
        back = Objects.requireNonNullElse(route.back(), link);
        interval = link.phy().isLe() ? link.intervalMs() * 1000 : SLOT_PAIR_MICROS;
        Traffic out = Traffic.of(link, route.from());
        Traffic in = route.back() != null ? Traffic.of(back, route.to()) : Traffic.answer(link, route.to());
        sender = new Endpoint(agenda, route.from().orPerfect(), out, this::wake);
        receiver = new Endpoint(agenda, route.to().orPerfect(), in, this::wake);
        senderMicros = out.airMicros();
        receiverMicros = in.airMicros();
        sender.send(link.mode().isRoundTrip() ? 1 : Long.MAX_VALUE);
        receiver.send(route.back() == null ? 0 : Long.MAX_VALUE);
    }

    static Goodput of(Route route) {
        return new Pipeline(route).run();
    }

    private Goodput run() {
        while (!done) {
            agenda.runNext();
        }
        double micros = agenda.now() - start;
        return new Goodput(
                sender.traffic.kbps(micros) * sentMicros / senderMicros,
                receiver.traffic.kbps(micros) * returnedMicros / receiverMicros);
    }

    private void wake() {
        if (!awake) {
            awake = true;
            double now = agenda.now();
            agenda.at(interval == 0 ? now : Math.max(eventEnd, Math.ceil(now / interval) * interval), open);
        }
    }

    private void openEvent() {
        eventEnd = agenda.now() + interval;
        if (!link.mode().isRoundTrip() || (sender.piece() > 0 && sender.isBetweenPdus())) {
            countEvent();
        }
        exchange(true);
    }

    /** Measuring from the start of one event to that of another leaves no part of an event over. */
    private void countEvent() {
        events++;
        if (settled) {
            done = (events % EVENTS == 0 && exchanges >= EXCHANGES) || (events % 2 == 0 && exchanges >= MANY_EXCHANGES);
        } else if ((events > EVENTS / 3 && exchanges >= EXCHANGES / 2) || exchanges >= MANY_EXCHANGES / 3) {
            settled = true;
            start = agenda.now();
            events = 0;
            exchanges = 0;
            sentMicros = 0;
            returnedMicros = 0;
        }
    }

    private void exchange(boolean opensEvent) {
        int out = sender.piece();
        int in = receiver.piece();
        double end = agenda.now()
                + link.phy().turnMicros(out, link.encrypted())
                + back.phy().turnMicros(in, link.encrypted());
        if (out + in == 0 || (end > eventEnd && !opensEvent)) {
            awake = false;
            if (out + in > 0) {
                wake();
            }
            return;
        }
        agenda.at(end, () -> {
            exchanges++;
            sentMicros += pass(sender, out, receiver);
            returnedMicros += pass(receiver, in, sender);
            exchange(false);
        });
    }

    /** Returns how much of its PDU's time on the air the piece was. One that finds no room is sent again. */
    private double pass(Endpoint from, int piece, Endpoint to) {
        if (piece == 0 || to.isCongested()) {
            return 0;
        }
        from.deliver(to, link.mode().isRoundTrip());
        return from.traffic.exchangeMicros(piece);
    }
}

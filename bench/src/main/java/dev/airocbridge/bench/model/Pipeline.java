package dev.airocbridge.bench.model;

import java.util.Objects;

/**
 * Simulates packets along a route until its goodput is steady. It assumes no loss on the air, and connection events
 * that last until the next exchange would not fit, or until neither controller has a packet ready.
 */
final class Pipeline {
    private static final double SLOT_PAIR_MICROS = 1250;

    /** Twelve events hold a whole number of any pattern that repeats after one, two, three, four or six. */
    private static final int EVENTS = 12;

    /** Events that together hold this many exchanges are long, and a few of them are enough. */
    private static final int MANY_EXCHANGES = 1500;

    private final Agenda agenda = new Agenda();
    private final Link link;
    private final Link back;
    private final double interval;
    private final boolean fromCentral;
    private final int enough;
    private final Endpoint sender;
    private final Endpoint receiver;
    private final Runnable open = this::openEvent;
    private boolean awake;
    private double eventEnd;

    private boolean settled;
    private boolean done;
    private double start;
    private int events;
    private int exchanges;

    /** The goodput in each direction, in kbit/s. */
    record Goodput(double forward, double back) {
        double total() {
            return forward + back;
        }
    }

    private Pipeline(Route route, Variant variant) {
        link = route.link();
        back = Objects.requireNonNullElse(route.back(), link);
        interval = link.phy().isLe() ? link.intervalMs() * 1000 : SLOT_PAIR_MICROS;
        fromCentral = route.fromCentral();
        enough = variant.exchanges();
        Traffic out = Traffic.of(link, route.from());
        Traffic in = route.back() != null ? Traffic.of(back, route.to()) : Traffic.answer(link, route.to());
        sender = new Endpoint(agenda, route.from().orPerfect(), out, fromCentral ? 0 : 1, this::wake);
        receiver = new Endpoint(agenda, route.to().orPerfect(), in, fromCentral ? 1 : 0, this::wake);
        if (variant.oddAtCentral()) {
            (fromCentral ? sender : receiver).holdBackOneCredit();
        }
        if (variant.oddAtPeripheral()) {
            (fromCentral ? receiver : sender).holdBackOneCredit();
        }
        sender.send(link.mode().isRoundTrip() ? 1 : Long.MAX_VALUE);
        receiver.send(route.back() == null ? 0 : Long.MAX_VALUE);
    }

    static Goodput of(Route route, Variant variant) {
        return new Pipeline(
                        route.withLines(line -> line.withLatency(variant.latencyFactor() * line.latencyMs())), variant)
                .run();
    }

    private Goodput run() {
        while (!done) {
            agenda.runNext();
        }
        double micros = agenda.now() - start;
        return new Goodput(sender.kbps(micros), receiver.kbps(micros));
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

    /** Counts a connection event. Measuring starts and ends at the start of an event, so only whole events count. */
    private void countEvent() {
        events++;
        if (settled) {
            done = (events % EVENTS == 0 && exchanges >= enough) || (events % 2 == 0 && exchanges >= MANY_EXCHANGES);
        } else if ((events > EVENTS / 3 && exchanges >= enough / 4) || exchanges >= MANY_EXCHANGES / 3) {
            settled = true;
            start = agenda.now();
            events = 0;
            exchanges = 0;
            sender.forgetArrivals();
            receiver.forgetArrivals();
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
            if (fromCentral) {
                pass(sender, out, receiver);
                pass(receiver, in, sender);
            } else {
                pass(receiver, in, sender);
                pass(sender, out, receiver);
            }
            exchange(false);
        });
    }

    /** Delivers one packet, unless the receiving controller is full. The packet is then sent again. */
    private void pass(Endpoint from, int piece, Endpoint to) {
        if (piece > 0 && !to.isCongested()) {
            from.deliver(to, link.mode().isRoundTrip());
        }
    }
}

package dev.airocbridge.bench.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Simulates packets along a route until its goodput is steady. It assumes no loss on the air, and connection events
 * that last until the next exchange would not fit, or until neither controller has a packet ready. Several
 * links share the central's endpoint, and take turns on its radio, exchange by exchange.
 */
final class Pipeline {
    private static final double SLOT_PAIR_MICROS = 1250;

    /** Twelve events hold a whole number of any pattern that repeats after one, two, three, four or six. */
    private static final int EVENTS = 12;

    /** Events that together hold this many exchanges are long, and a few of them are enough. */
    private static final int MANY_EXCHANGES = 1500;

    private final Agenda agenda = new Agenda();
    private final List<Events> links = new ArrayList<>();
    private final boolean fromCentral;
    private final int enough;
    private double radioFree;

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

        Goodput times(double factor) {
            return new Goodput(factor * forward, factor * back);
        }
    }

    private Pipeline(Route route, Variant variant) {
        fromCentral = route.fromCentral();
        enough = variant.exchanges();
        Endpoint central = new Endpoint(agenda, route.centralLine().orPerfect(), 0);
        List<Endpoint> peripherals = new ArrayList<>();
        for (Route each : route.each()) {
            Endpoint peripheral = new Endpoint(agenda, each.peripheralLine().orPerfect(), 1 + links.size());
            peripherals.add(peripheral);
            links.add(new Events(each, central, peripheral, variant.phase(links.size(), route.links())));
        }
        if (fromCentral) {
            central.start(variant.oddAtCentral());
        }
        peripherals.forEach(peripheral -> peripheral.start(variant.oddAtPeripheral()));
        if (!fromCentral) {
            central.start(variant.oddAtCentral());
        }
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
        return new Goodput(
                links.stream().mapToDouble(link -> link.sender.kbps(micros)).sum(),
                links.stream().mapToDouble(link -> link.receiver.kbps(micros)).sum());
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
            for (Events link : links) {
                link.sender.forgetArrivals();
                link.receiver.forgetArrivals();
            }
        }
    }

    /** The connection events of one link. */
    private final class Events {
        private final Link link;
        private final Link back;
        private final double interval;
        private final double anchor;
        private final boolean counted = links.isEmpty();
        private final LinkEnd sender;
        private final LinkEnd receiver;
        private boolean awake;
        private double eventEnd;

        /** @param phase when its events open, as a share of the interval */
        Events(Route route, Endpoint central, Endpoint peripheral, double phase) {
            link = route.link();
            back = Objects.requireNonNullElse(route.back(), link);
            interval = link.phy().isLe() ? link.intervalMs() * 1000 : SLOT_PAIR_MICROS;
            anchor = Math.floor(phase * interval);
            Traffic out = Traffic.of(link, route.from());
            Traffic in = route.back() != null ? Traffic.of(back, route.to()) : Traffic.answer(link, route.to());
            sender = (fromCentral ? central : peripheral)
                    .open(out, link.mode().isRoundTrip() ? 1 : Long.MAX_VALUE, this::wake);
            receiver = (fromCentral ? peripheral : central)
                    .open(in, route.back() == null ? 0 : Long.MAX_VALUE, this::wake);
        }

        private void wake() {
            if (!awake) {
                awake = true;
                double now = agenda.now();
                agenda.at(
                        interval == 0
                                ? now
                                : Math.max(eventEnd, anchor + Math.ceil((now - anchor) / interval) * interval),
                        this::open);
            }
        }

        private void open() {
            eventEnd = agenda.now() + interval;
            if (counted && (!link.mode().isRoundTrip() || (sender.piece() > 0 && sender.isBetweenPdus()))) {
                countEvent();
            }
            exchange(true);
        }

        private void exchange(boolean opensEvent) {
            int out = sender.piece();
            int in = receiver.piece();
            double end = Math.max(agenda.now(), radioFree)
                    + link.phy().turnMicros(out, link.encrypted())
                    + back.phy().turnMicros(in, link.encrypted());
            if (out + in == 0 || (end > eventEnd && !opensEvent)) {
                awake = false;
                if (out + in > 0) {
                    wake();
                }
                return;
            }
            radioFree = end;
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

        private void pass(LinkEnd from, int piece, LinkEnd to) {
            if (piece > 0) {
                from.deliver(to);
            }
        }
    }
}

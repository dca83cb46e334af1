package dev.airocbridge.bench.model;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Works out the ceilings of one direction of a link. It assumes no loss on the air, and connection events that last
 * until the next exchange would not fit, or until the controller has no packet ready.
 */
public final class LimitModel {
    private static final int SETTLING_PDUS = 200;
    private static final int MEASURED_PDUS = 3000;
    private static final int ANSWER_PAYLOAD = 5;
    private static final int AMPLE_BUFFERS = 128;
    private static final int LONGEST_USEFUL_MS = 100;

    private LimitModel() {}

    /** @param line the sender's, with the speed of the slower UART */
    public static Ceilings ceilings(Link link, Line line) {
        if (link.mode().isRoundTrip()) {
            return roundTrips(link, line);
        }
        Traffic traffic = bestPacking(link, line);
        double interval = link.intervalMs() * 1000;

        double air = unhindered(traffic, interval);
        double uart = traffic.kbps(traffic.uartMicros());
        if (line.aclCount() == 0) {
            return new Ceilings(air, uart, Double.POSITIVE_INFINITY, Math.min(air, uart));
        }
        return new Ceilings(
                air,
                uart,
                Math.min(air, stream(traffic, interval, line.withH5Window(0), 0)),
                Math.min(air, stream(traffic, interval, line, 1)));
    }

    /** The intervals up to 100 ms, those that promise the most goodput first, and of equals the shortest. */
    public static List<Double> bestIntervals(Link link, Line line) {
        Traffic traffic = bestPacking(link, line);
        Map<Double, Long> kbps = new TreeMap<>();
        for (double ms = Settings.MIN_INTERVAL_MS; ms <= LONGEST_USEFUL_MS; ms += Settings.INTERVAL_STEP_MS) {
            double promise = link.mode().isRoundTrip()
                    ? roundTrips(link.withInterval(ms), line).together()
                    : line.aclCount() == 0 ? unhindered(traffic, ms * 1000) : stream(traffic, ms * 1000, line, 1);
            kbps.put(ms, Math.round(promise));
        }
        return kbps.entrySet().stream()
                .sorted(Map.Entry.<Double, Long>comparingByValue().reversed())
                .map(Map.Entry::getKey)
                .toList();
    }

    static Traffic bestPacking(Link link, Line line) {
        return IntStream.rangeClosed(1, Traffic.mostValues(link))
                .mapToObj(values -> Traffic.of(link, line, values))
                .max(Comparator.comparingDouble(t -> t.kbps(Math.max(t.airMicros(), t.uartMicros()))))
                .orElseThrow();
    }

    /** A value goes in one connection event and its answer in the next, so the next value waits for a third. */
    private static Ceilings roundTrips(Link link, Line line) {
        Traffic traffic = Traffic.of(link, line, 1);
        double interval = link.intervalMs() * 1000;
        double answer = link.phy().exchangeMicros(ANSWER_PAYLOAD, 0, link.encrypted());
        double turn = line.latencyMs() * 1000 + traffic.uartMicros();
        return new Ceilings(
                traffic.kbps(roundUp(traffic.airMicros(), interval) + roundUp(answer, interval)),
                traffic.kbps(2 * traffic.uartMicros()),
                Double.POSITIVE_INFINITY,
                traffic.kbps(roundUp(traffic.airMicros() + turn, interval) + roundUp(answer + turn, interval)));
    }

    private static double roundUp(double micros, double interval) {
        return interval == 0 ? micros : Math.ceil(micros / interval) * interval;
    }

    /** With no latency, no UART time and buffers to spare. */
    private static double unhindered(Traffic traffic, double interval) {
        return stream(traffic, interval, new Line(0, 0, 0, 0, AMPLE_BUFFERS, 0), 0);
    }

    /** Follows packets through the buffers. Each is written once it has a credit, the UART and room in H5's window. */
    private static double stream(Traffic traffic, double interval, Line line, int uartWeight) {
        Link link = traffic.link();
        // With data both ways, a packet may be acknowledged only in the next exchange, and its credit queues behind
        // data.
        double crossing = link.returnPayload() == 0
                ? 0
                : link.phy().packetMicros(link.returnPayload(), link.encrypted())
                        + uartWeight * line.packetMicros(link.returnPayload());
        double latency = line.latencyMs() * 1000 + crossing;
        double[] creditBack = new double[line.aclCount()];
        double[] ackBack = new double[Math.max(1, line.h5Window())];
        int packet = 0;
        double uartFree = 0;
        Air air = new Air(interval);
        Mark first = null;
        Mark last = null;
        for (int pdu = 0; pdu < SETTLING_PDUS + MEASURED_PDUS || last == null; pdu++) {
            boolean startsPdu = true;
            for (Traffic.Fragment fragment : traffic.fragments()) {
                double allowed = Math.max(creditBack[packet % creditBack.length], ackBack[packet % ackBack.length]);
                uartFree = Math.max(uartFree, allowed) + uartWeight * fragment.uartMicros();
                ackBack[packet % ackBack.length] = line.h5() ? uartFree + latency : 0;
                for (int exchange : fragment.exchangeMicros()) {
                    // Measuring from the start of one event to that of another leaves no part of an event over.
                    if (air.send(uartFree, exchange) && pdu >= SETTLING_PDUS) {
                        Mark mark = new Mark(pdu + (startsPdu ? 0 : 0.5), air.eventStart);
                        last = first == null ? null : mark;
                        first = first == null ? mark : first;
                    }
                    startsPdu = false;
                }
                creditBack[packet++ % creditBack.length] = air.free + latency;
            }
        }
        return traffic.kbps(last.microsEach(Objects.requireNonNull(first)));
    }

    private record Mark(double pdus, double micros) {
        double microsEach(Mark since) {
            return (micros - since.micros) / (pdus - since.pdus);
        }
    }

    /** The radio's time. With no interval, as on BR/EDR, each exchange is an event of its own. */
    private static final class Air {
        private final double interval;
        private double eventStart;
        private double free;

        Air(double interval) {
            this.interval = interval;
        }

        /** Sends a packet that is ready at this time, and says whether it opened an event. */
        boolean send(double ready, int exchange) {
            boolean opens = ready > free || free + exchange > eventStart + interval;
            if (opens) {
                eventStart = roundUp(Math.max(ready, free), interval);
                free = eventStart;
            }
            free += exchange;
            return opens;
        }
    }
}

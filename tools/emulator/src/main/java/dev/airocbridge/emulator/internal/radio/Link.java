package dev.airocbridge.emulator.internal.radio;

import dev.airocbridge.emulator.internal.hci.BufferPool;
import dev.airocbridge.emulator.internal.hci.Status;
import dev.airocbridge.emulator.internal.line.Alarm;
import dev.airocbridge.emulator.internal.line.Timeline;
import dev.airocbridge.hci.spec.Address;

/**
 * A connection between two stations, and its events on the air.
 *
 * <p>An event opens at each anchor and consists of exchanges: a packet from the central, then one from the peripheral.
 * It closes when neither has data, or when the next exchange would run into the next anchor. A buffer is freed when its
 * last exchange ends. Links that share a station take turns, exchange by exchange. An idle link costs nothing.
 */
public abstract class Link {
    private static final int NOTHING = -1;
    private static final int EVENTS_TO_ESTABLISH = 6;
    private static final long UNPACED_RETRY = 200 * Timeline.MICROSECOND;

    public final LinkEnd central;
    public final LinkEnd peripheral;
    public final Procedures procedures;
    final Timeline timeline;
    public boolean encrypted;

    private final boolean paced;
    private final boolean established;
    private final Alarm step;
    private final Alarm supervision;
    private long anchor;
    private long interval;
    private long timeout;
    private boolean paused;

    private boolean inEvent;
    private long eventStart;
    private long eventEnd;
    private int fromCentral = NOTHING;
    private int fromPeripheral = NOTHING;
    private long terminateFrom = Long.MAX_VALUE;
    private int terminateReason;

    /** How a link begins. Any start but {@code SOUND} never carries a packet: Core Vol 6, Part B, 4.5.2. */
    enum Start {
        SOUND,
        /** The peripheral did not hear the request to connect, and goes on advertising. */
        REQUEST_MISSED,
        /** Both have the link, and neither hears the other. */
        UNHEARD
    }

    /** A station, the buffers that it uses for the link, and the address by which its peer knows it. */
    public record Party(Station station, BufferPool pool, Address address) {}

    public Link(Party first, Party second, long interval, long timeout) {
        this(first, second, interval, timeout, Start.SOUND);
    }

    Link(Party first, Party second, long interval, long timeout, Start start) {
        this.established = start == Start.SOUND;
        this.timeline = first.station.timeline;
        this.central = new LinkEnd(this, first.station, first.pool, second.address, true);
        this.peripheral = new LinkEnd(this, second.station, second.pool, first.address, start != Start.REQUEST_MISSED);
        this.paced = first.station.capabilities.paced() || second.station.capabilities.paced();
        this.step = timeline.alarm(paced ? this::step : this::passEverything);
        this.supervision = timeline.alarm(this::timedOut);
        this.procedures = new Procedures(this);
        this.anchor = timeline.now() + 1250 * Timeline.MICROSECOND;
        this.interval = interval;
        this.timeout = timeout;
    }

    /** The most payload that one packet from this end may carry. */
    public abstract int payloadLimit(LinkEnd sender);

    /** The time from the start of such a packet to the start of the next. */
    public abstract long airTime(LinkEnd sender, int payload);

    /** The code of the PHY that this end sends on. */
    public abstract int phyCode(LinkEnd sender);

    /** Ends what this end's host still waits for, ahead of Disconnection Complete. */
    void beforeClosing(LinkEnd end, int reason) {}

    final void retime(long newInterval, long newTimeout) {
        anchor = timeline.now();
        interval = newInterval;
        timeout = newTimeout;
        eventEnd = anchor + interval;
        if (!inEvent) {
            step.cancel();
            wake();
        }
    }

    /** When so many whole connection events will have passed. */
    public final long afterEvents(int count) {
        return paced ? nextAnchor() + count * interval : timeline.now();
    }

    /** Pauses or resumes data, which waits while encryption is being started. */
    final void setPaused(boolean on) {
        paused = on;
        wake();
    }

    final void wake() {
        if (!step.isSet() && inContact()) {
            step.at(paced ? nextAnchor() : timeline.now());
        }
    }

    /** The link ends with the next event, which still carries what data it can. */
    final void terminate(LinkEnd end, int reason) {
        end.leaving = true;
        if (!end.peer().leaving) {
            terminateFrom = timeline.now();
            terminateReason = reason;
        }
        wake();
    }

    /** Ends the link with this reason, at both ends at once. */
    final void fail(int reason) {
        central.close(reason);
        peripheral.close(reason);
        stop();
    }

    /** Drops an end whose chip was reset. The other end then times out. */
    final void abandon(LinkEnd end) {
        end.drop();
        checkContact();
    }

    final boolean isInEvent() {
        return inEvent;
    }

    final boolean inContact() {
        Antenna one = central.station.antenna;
        Antenna other = peripheral.station.antenna;
        return established && central.open && peripheral.open && one.reaches(other) && other.reaches(one);
    }

    public final void checkContact() {
        if (inContact()) {
            supervision.cancel();
            procedures.resume();
            wake();
        } else if (!supervision.isSet()) {
            supervision.after(established ? timeout : EVENTS_TO_ESTABLISH * interval);
        }
    }

    private void timedOut() {
        closeBoth(established ? Status.CONNECTION_TIMEOUT : Status.FAILED_TO_ESTABLISH);
    }

    private void closeBoth(int reason) {
        central.close(central.leaving ? Status.LOCAL_HOST_TERMINATED : reason);
        peripheral.close(peripheral.leaving ? Status.LOCAL_HOST_TERMINATED : reason);
        stop();
    }

    private void stop() {
        step.cancel();
        supervision.cancel();
        procedures.stop();
    }

    private long nextAnchor() {
        long since = Math.max(0, timeline.now() - anchor);
        return anchor + (since + interval - 1) / interval * interval;
    }

    private void step() {
        boolean first = !inEvent;
        if (inContact()) {
            finishExchange();
            if (first) {
                eventStart = timeline.now();
                eventEnd = eventStart + interval;
            }
            if (startExchange(first)) {
                inEvent = true;
            } else if (hasNothingToSend() && timeline.waitForHosts(step)) {
                return;
            } else {
                closeEvent();
            }
        } else {
            inEvent = false;
            fromCentral = NOTHING;
            fromPeripheral = NOTHING;
        }
    }

    private boolean hasNothingToSend() {
        return paused || !(central.hasData() || peripheral.hasData());
    }

    /**
     * Starts an exchange if one fits in the event. The first exchange of an event always takes place, or a long packet
     * could never be sent.
     */
    private boolean startExchange(boolean first) {
        if (hasNothingToSend()) {
            return false;
        }
        int down = piece(central);
        int up = piece(peripheral);
        long start = Math.max(timeline.now(), Math.max(central.station.busyUntil, peripheral.station.busyUntil));
        long end = start + airTime(central, Math.max(0, down)) + airTime(peripheral, Math.max(0, up));
        if (end > eventEnd && !first) {
            return false;
        }
        fromCentral = down;
        fromPeripheral = up;
        central.station.busyUntil = end;
        peripheral.station.busyUntil = end;
        step.at(end);
        return true;
    }

    private int piece(LinkEnd sender) {
        return sender.hasData() ? sender.nextPiece(payloadLimit(sender)) : NOTHING;
    }

    private void finishExchange() {
        finish(central, fromCentral);
        finish(peripheral, fromPeripheral);
        fromCentral = NOTHING;
        fromPeripheral = NOTHING;
    }

    /** Delivers a packet. One that is missed, or finds no room, goes unacknowledged and is sent again. */
    private void finish(LinkEnd sender, int length) {
        Station receiver = sender.peer().station;
        if (length != NOTHING && receiver.hasRoomFor(sender) && !receiver.antenna.misses(phyCode(sender))) {
            sender.deliver(length);
            sender.credits.reportIfDue();
        }
    }

    private void closeEvent() {
        inEvent = false;
        if (terminateFrom <= eventStart) {
            closeBoth(terminateReason);
        } else if (!hasNothingToSend() || terminateFrom != Long.MAX_VALUE) {
            step.at(Math.max(nextAnchor(), eventEnd));
        }
    }

    private void passEverything() {
        if (!inContact()) {
            return;
        }
        pass(central);
        pass(peripheral);
        if (terminateFrom != Long.MAX_VALUE) {
            closeBoth(terminateReason);
        } else if (!hasNothingToSend()) {
            step.after(UNPACED_RETRY);
        }
    }

    private void pass(LinkEnd sender) {
        while (!paused && sender.hasData() && !sender.peer().station.host.isCongested()) {
            sender.deliver(piece(sender));
        }
        sender.credits.reportIfDue();
    }
}
